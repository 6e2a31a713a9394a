// Jeeves uses the model SDKs only to post a request and read its stream. These plugins spare a start the rest.
import { resolve } from "node:path";

/** Why the SDKs get another `Headers` is told in that file. */
const lightHeaders = {
  name: "light-headers",
  transform: {
    filter: {
      id: /[\\/]node_modules[\\/](openai|@anthropic-ai[\\/]sdk)[\\/].*\.mjs$/,
      code: /\b(new|instanceof) Headers\b/,
    },
    handler: (code) =>
      `import { LightHeaders as Headers } from ${JSON.stringify(resolve("src/models/http/light-headers.ts"))};${code}`,
  },
};

/** OpenAI's client builds an object for each of its APIs, and those are four fifths of its code. */
const withoutOpenAiResources = {
  name: "without-openai-resources",
  transform: {
    filter: { id: /[\\/]node_modules[\\/]openai[\\/]client\.mjs$/ },
    handler: (code) =>
      code
        .replace(/^ *this\.\w+ = new API\.\w+\(this\);$/gm, "")
        .replace(/^import .* from "\.\/resources\/.*$/gm, "")
        .replace(/^OpenAI\.\w+ = [A-Z]\w+;$/gm, ""),
  },
};

/** Anthropic's has a class for each of some hundred error codes. Jeeves reads an error's status and body instead. */
const withoutAnthropicErrorClasses = {
  name: "without-anthropic-error-classes",
  load: {
    filter: { id: /[\\/]@anthropic-ai[\\/]sdk[\\/]core[\\/]error-classes\.mjs$/ },
    handler: () => "export const ERROR_CODE_CLASSES = new Map();",
  },
};

export const leanSdks = [lightHeaders, withoutOpenAiResources, withoutAnthropicErrorClasses];
