/** Elements that turn up in ordinary answers. Any other element that looks like a call is an unknown tool. */
export const PROSE_TAGS: ReadonlySet<string> = new Set(
  `a abbr article aside b blockquote body br button caption center code dd del details div dl dt em figcaption figure
  footer form h1 h2 h3 h4 h5 h6 head header hr html i img input ins kbd label li link main mark meta nav ol option p
  picture pre s samp script section select small span strong style sub summary sup svg table tbody td template
  textarea tfoot th thead title tr u ul video analysis answer explanation final final_answer plan response`.split(
    /\s+/,
  ),
);
