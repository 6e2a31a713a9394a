export { EditFileTool } from "./edit/edit-file.js";
export { ListFilesTool } from "./list/list-files.js";
export { CloseFileTool } from "./read/close-file.js";
export { ReadFileTool } from "./read/read-file.js";
export { SearchInFilesTool } from "./search/search-in-files.js";
export { DeleteFileTool } from "./write/delete-file.js";
export { SetFileContentTool } from "./write/set-file.js";
