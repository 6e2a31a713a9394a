export { AskUserTool } from "./ask-user.js";
export { LoadTool } from "./load-tool.js";
export { NotesTool } from "./notes.js";
export { RecallTool } from "./recall.js";
export { TodoTool } from "./todo.js";
