export * from './refcount.ts';
export * from './refcount-get.ts';
export * from './refcount-get-acquire.ts';
export * from './refcount-put.ts';
export * from './refcount-dec-and-test.ts';
export * from './dec-and-lock.ts';
export * from './kref.ts';
