export interface Provider {
  /** The value of the `provider` setting. */
  id: string;
  name: string;
  /** A local server needs no key. A cloud has an address for each account, and an SDK that finds the credentials. */
  kind?: "local" | "cloud";
  baseUrl?: string;
  /** The variables that hold its key. */
  keyVariables: readonly string[];
  /** Names a gateway for the key in `keyVariables`, as in the provider's own SDK. */
  urlVariable?: string;
  /** How its keys begin, when no other provider's begin that way. */
  keyPattern?: RegExp;
  /** Picks among several key variables by the model that was asked for. */
  modelPattern?: RegExp;
  defaultModel?: string;
}

/** When several key variables are set and nothing else decides, the first provider here wins. */
export const PROVIDERS: readonly Provider[] = [
  {
    id: "anthropic",
    name: "Anthropic",
    baseUrl: "https://api.anthropic.com",
    keyVariables: ["ANTHROPIC_API_KEY"],
    urlVariable: "ANTHROPIC_BASE_URL",
    keyPattern: /^sk-ant-/,
    modelPattern: /^claude-/,
    defaultModel: "claude-sonnet-5-5",
  },
  {
    id: "openai",
    name: "OpenAI",
    baseUrl: "https://api.openai.com/v1",
    keyVariables: ["OPENAI_API_KEY"],
    urlVariable: "OPENAI_BASE_URL",
    keyPattern: /^sk-(proj|svcacct)-/,
    modelPattern: /^(gpt-|o)\d/,
    defaultModel: "gpt-6.2-sol",
  },
  {
    id: "openrouter",
    name: "OpenRouter",
    baseUrl: "https://openrouter.ai/api/v1",
    keyVariables: ["OPENROUTER_API_KEY"],
    keyPattern: /^sk-or-/,
    modelPattern: /\//,
    defaultModel: "anthropic/claude-sonnet-5.5",
  },
  {
    id: "gemini",
    name: "Gemini",
    baseUrl: "https://generativelanguage.googleapis.com/v1beta/openai",
    keyVariables: ["GEMINI_API_KEY"],
    keyPattern: /^(AIza|AQ\.)/,
    modelPattern: /^gemini-/,
    defaultModel: "gemini-3.8-flash",
  },
  {
    id: "groq",
    name: "Groq",
    baseUrl: "https://api.groq.com/openai/v1",
    keyVariables: ["GROQ_API_KEY"],
    keyPattern: /^gsk_/,
    defaultModel: "openai/gpt-oss-120b",
  },
  {
    id: "cerebras",
    name: "Cerebras",
    baseUrl: "https://api.cerebras.ai/v1",
    keyVariables: ["CEREBRAS_API_KEY"],
    keyPattern: /^csk-/,
    defaultModel: "gpt-oss-120b",
  },
  {
    id: "deepseek",
    name: "DeepSeek",
    baseUrl: "https://api.deepseek.com",
    keyVariables: ["DEEPSEEK_API_KEY"],
    modelPattern: /^deepseek-/,
    defaultModel: "deepseek-flash",
  },
  {
    id: "mistral",
    name: "Mistral",
    baseUrl: "https://api.mistral.ai/v1",
    keyVariables: ["MISTRAL_API_KEY"],
    modelPattern: /^(mistral|ministral|magistral|codestral|devstral)-/,
    defaultModel: "mistral-medium-latest",
  },
  {
    id: "xai",
    name: "xAI",
    baseUrl: "https://api.x.ai/v1",
    keyVariables: ["XAI_API_KEY"],
    keyPattern: /^xai-/,
    modelPattern: /^grok-/,
    defaultModel: "grok-4.7",
  },
  { id: "ollama", name: "Ollama", kind: "local", baseUrl: "http://localhost:11434/v1", keyVariables: [] },
  { id: "lmstudio", name: "LM Studio", kind: "local", baseUrl: "http://localhost:1234/v1", keyVariables: [] },
  { id: "llamacpp", name: "llama.cpp", kind: "local", baseUrl: "http://localhost:8080/v1", keyVariables: [] },
  {
    id: "bedrock",
    name: "Amazon Bedrock",
    kind: "cloud",
    keyVariables: ["AWS_BEARER_TOKEN_BEDROCK"],
    urlVariable: "ANTHROPIC_BEDROCK_BASE_URL",
    defaultModel: "global.anthropic.claude-sonnet-5-5",
  },
  {
    id: "vertex",
    name: "Google Vertex AI",
    kind: "cloud",
    keyVariables: [],
    urlVariable: "ANTHROPIC_VERTEX_BASE_URL",
    defaultModel: "claude-sonnet-5-5",
  },
  {
    id: "foundry",
    name: "Microsoft Foundry",
    kind: "cloud",
    keyVariables: ["ANTHROPIC_FOUNDRY_API_KEY"],
    urlVariable: "ANTHROPIC_FOUNDRY_BASE_URL",
    defaultModel: "claude-sonnet-5-5",
  },
  {
    id: "azure",
    name: "Azure OpenAI",
    kind: "cloud",
    keyVariables: ["AZURE_OPENAI_API_KEY"],
    urlVariable: "AZURE_OPENAI_ENDPOINT",
    defaultModel: "gpt-6.2-sol",
  },
];

export function providerNamed(id: string | null | undefined): Provider | undefined {
  const name = id?.trim().toLowerCase();
  return PROVIDERS.find((provider) => provider.id === name || provider.name.toLowerCase() === name);
}

/** The provider whose own server `url` points to. llama.cpp's port proves nothing: all kinds of servers use it. */
export function providerAt(url: string): Provider | undefined {
  if (!URL.canParse(url)) return undefined;
  const { origin } = new URL(url);
  return PROVIDERS.find(({ id, baseUrl }) => id !== "llamacpp" && baseUrl && new URL(baseUrl).origin === origin);
}

export function providerOfKey(key: string): Provider | undefined {
  return PROVIDERS.find(({ keyPattern }) => keyPattern?.test(key));
}
