/** They have a file of their own so that the tests can make every list a long one. */

/** Some 8 MB of postings or events. Below it, packing would take time and save little. */
export const LONGEST_ARRAY = 20_000;

/** So few that a page that has been unpacked is mostly garbage by the next collection. */
export const ITEMS_A_PAGE = 200;
