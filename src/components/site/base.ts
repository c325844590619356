/** Puts the site's base path before a root-relative path such as `/rcuref/`. */
export function withBase(path: string): string {
  return import.meta.env.BASE_URL.replace(/\/$/, '') + path;
}
