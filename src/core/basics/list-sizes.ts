/** They have a file of their own so that the tests can make every list a long one. */

/** Some 8 MB of postings or events. Below it, packing would take time and save little. */
export const LONGEST_ARRAY = 20_000;

export const ITEMS_A_PAGE = 1000;
