export type Eventually<T> = T | Promise<T>;
