export { CloseFileTool } from "./close-file.js";
export { DeleteFileTool } from "./delete-file.js";
export { EditFileTool } from "./edit-file.js";
export { ListFilesTool } from "./list-files.js";
export { ReadFileTool } from "./read-file.js";
export { SearchInFilesTool } from "./search-in-files.js";
export { SetFileContentTool } from "./set-file.js";
