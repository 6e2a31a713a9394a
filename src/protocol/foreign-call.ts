/** Ways to write a call that cannot be converted with certainty. Each captures what would be the tool's name. */
const FORMS = [
  // A model's own control tokens, which its server did not parse: <|tool_call_begin|>, <｜DSML｜invoke, [TOOL_CALLS].
  /(?:<[|｜][^<>|｜\s]{1,40}[|｜]>?|\[TOOL_CALLS\])(?=(?:\w* ?to=|invoke name="|call:|\s)?(?:functions\.)?([\w-]+))/g,
  /"(?:name|tool)": ?"(?:functions\.)?([\w-]+)",\s{0,40}"(?:arguments|parameters|args|input)"/g,
  /^(?:\[|print\((?:default_api\.)?)?([\w-]+)\(\w+=/gm,
  /^Action: ?([\w-]+)\s+Action Input:/gm,
  /commentary to=functions\.([\w-]+)/g,
  // As the prompt's record shows a call.
  /^> ([\w-]+)(?: \w+=|$)/gm,
  // In a fence, which the scanner passes over.
  /^\s?<(?:invoke name="|function=)([\w-]+)/gm,
];

/** Whether text holds the control tokens of a model's native call, outside backticks. */
export function writesOwnCallSyntax(text: string): boolean {
  return /(?<!`)(<[|｜]+(DSML|tool[_▁]call|python_tag)|<\|channel\|>\w+ to=|assistantcommentary to=|\[TOOL_CALLS\])/.test(
    text,
  );
}

/** The tool that a reply with no call seems to have tried to call in some other form. */
export function foreignCallIn(reply: string, isTool: (name: string) => boolean): string | undefined {
  return FORMS.flatMap((form) => Array.from(reply.matchAll(form), ([, name = ""]) => name)).find(isTool);
}

/** Whether a reply that seems to make a call has no words of its own. A fence may be what the user asked for. */
export function isOnlyCall(reply: string): boolean {
  return /^(|([[{<]|Action: ).*[\]}>]|(> |print\()?[\w.-]+[( ]\w+=.*)$/s.test(reply.trim());
}

/** Mistral's token for a call is the one that has no angle brackets, so the scanner passes over it. */
export function hasMistralCall(reply: string): boolean {
  return /(?<!`)\[TOOL_CALLS\] ?(\[?\{|[\w.-]+[[{])/.test(reply);
}
