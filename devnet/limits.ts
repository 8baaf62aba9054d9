export const MOST_NODES = 64;
