export interface Provider {
  /** The value of the `provider` setting. */
  id: string;
  name: string;
  baseUrl: string;
  /** The variables that hold its key. A provider with none is a local server, which needs no key. */
  keyVariables: readonly string[];
  /** Names a gateway for the key in `keyVariables`, as in the provider's own SDK. */
  urlVariable?: string;
  /** How its keys begin, when no other provider's begin that way. */
  keyPattern?: RegExp;
  /** Picks among several key variables by the model that was asked for. */
  modelPattern?: RegExp;
  defaultModel?: string;
  /** The server's own limit, whatever the model could take. */
  contextWindow?: number;
  /** What a user who picks it should know. */
  note?: string;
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
    keyPattern: /^AIza/,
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
  { id: "mistral", name: "Mistral", baseUrl: "https://api.mistral.ai/v1", keyVariables: ["MISTRAL_API_KEY"] },
  { id: "xai", name: "xAI", baseUrl: "https://api.x.ai/v1", keyVariables: ["XAI_API_KEY"], keyPattern: /^xai-/ },
  {
    id: "ollama",
    name: "Ollama",
    baseUrl: "http://localhost:11434/v1",
    keyVariables: [],
    contextWindow: 4096,
    note: "Ollama silently drops what overflows its context, so Jeeves assumes its smallest, 4,096 tokens. Start Ollama with OLLAMA_CONTEXT_LENGTH=40000 and set context_window to the same.",
  },
  { id: "lmstudio", name: "LM Studio", baseUrl: "http://localhost:1234/v1", keyVariables: [] },
];

export function providerNamed(id: string): Provider | undefined {
  return PROVIDERS.find((provider) => provider.id === id.toLowerCase());
}

/** The provider whose own server `url` points to. */
export function providerAt(url: string): Provider | undefined {
  if (!URL.canParse(url)) return undefined;
  const { origin } = new URL(url);
  return PROVIDERS.find(({ baseUrl }) => new URL(baseUrl).origin === origin);
}

export function providerOfKey(key: string): Provider | undefined {
  return PROVIDERS.find(({ keyPattern }) => keyPattern?.test(key));
}
