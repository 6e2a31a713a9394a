/** A few neighbouring lines of a file. Lines are numbered from 1, and `endLine` is included. */
export interface Segment {
  /** From the project's root, with forward slashes. */
  path: string;
  startLine: number;
  endLine: number;
  /** From 0 to 1. Scores compare within one search. */
  score: number;
  text: string;
}

export interface SearchProgress {
  /** `download` counts bytes, `index` files, and `embed` the files that the model reads. */
  stage: "download" | "index" | "embed";
  done: number;
  /** 0 when it is not known. */
  total: number;
}

export interface ModelFiles {
  folder: string;
  weights: string;
}

/** What the search process is asked. It takes one request at a time. */
export interface Request {
  /** The files to search. All others leave the index. */
  paths: string[];
  queries: string[];
  negativeQuery: string | undefined;
  limit: number;
  model: ModelFiles | undefined;
}

export interface Answer {
  segments: Segment[];
  /** How many files the project was too large for. */
  leftOut: number;
  /** Why the model that was asked for took no part. */
  modelFault?: ModelFault;
}

export interface ModelFault {
  message: string;
  /** The files are at fault, not the machine, so fetching them again may help. */
  damaged: boolean;
}

export type Reply = { progress: SearchProgress } | { answer: Answer } | { error: string };
