import { parentPort, workerData } from "node:worker_threads";
import { toMarkdown } from "./markdown.js";

parentPort?.postMessage(toMarkdown(workerData.html, workerData.url));
