export interface Provider {
  /** The value of the `provider` setting. */
  id: string;
  name: string;
  baseUrl: string;
  /** The variables that hold its key. A provider with none is a local server, which needs no key. */
  keyVariables: readonly string[];
  /** How its keys begin, when no other provider's begin that way. */
  keyPattern?: RegExp;
  defaultModel?: string;
}

/** When several key variables are set and nothing else decides, the first provider here wins. */
export const PROVIDERS: readonly Provider[] = [
  {
    id: "anthropic",
    name: "Anthropic",
    baseUrl: "https://api.anthropic.com",
    keyVariables: ["ANTHROPIC_API_KEY"],
    keyPattern: /^sk-ant-/,
    defaultModel: "claude-sonnet-5-5",
  },
  {
    id: "openai",
    name: "OpenAI",
    baseUrl: "https://api.openai.com/v1",
    keyVariables: ["OPENAI_API_KEY"],
    keyPattern: /^sk-(proj|svcacct)-/,
    defaultModel: "gpt-5.4",
  },
  {
    id: "openrouter",
    name: "OpenRouter",
    baseUrl: "https://openrouter.ai/api/v1",
    keyVariables: ["OPENROUTER_API_KEY"],
    keyPattern: /^sk-or-/,
    defaultModel: "anthropic/claude-sonnet-5.5",
  },
  {
    id: "gemini",
    name: "Gemini",
    baseUrl: "https://generativelanguage.googleapis.com/v1beta/openai",
    keyVariables: ["GEMINI_API_KEY"],
    keyPattern: /^AIza/,
    defaultModel: "gemini-flash-latest",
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
  { id: "deepseek", name: "DeepSeek", baseUrl: "https://api.deepseek.com", keyVariables: ["DEEPSEEK_API_KEY"] },
  { id: "mistral", name: "Mistral", baseUrl: "https://api.mistral.ai/v1", keyVariables: ["MISTRAL_API_KEY"] },
  { id: "xai", name: "xAI", baseUrl: "https://api.x.ai/v1", keyVariables: ["XAI_API_KEY"], keyPattern: /^xai-/ },
  { id: "ollama", name: "Ollama", baseUrl: "http://localhost:11434/v1", keyVariables: [] },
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
