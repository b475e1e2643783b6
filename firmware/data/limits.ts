/** What a station can make the data applications hold. Anything larger is dropped. */

/** A MOT body or directory, as it is sent. The largest slide that TS 101 499 allows has 460 800 bytes. */
export const MAX_OBJECT_BYTES = 1 << 20;

/** A MOT body or directory, once inflated. */
export const MAX_INFLATED_BYTES = 4 << 20;

/** The unfinished objects of one MOT application. Those heard of longest ago make room. */
export const MAX_CACHE_BYTES = 4 << 20;

/** The objects of one MOT application that are being collected, or that a directory lists. */
export const MAX_OBJECTS = 1024;

/** Slides that wait for their trigger time. */
export const MAX_WAITING_SLIDES = 4;

/** A Journaline page, once inflated: four times what TS 102 979 allows. */
export const MAX_PAGE_BYTES = 16 << 10;
