/** The one palette behind listings, fenced code and the editor. */
import type { ThemeRegistration } from 'shiki/core';

export type Scheme = 'light' | 'dark';

interface Role extends Record<Scheme, string> {
  scopes: string[];
}

const INK = { light: '#23211c', dark: '#e9e6df' };

/** Calls stand out, since in a listing they are the kernel's API. The rest stays quiet. */
export const ROLES: Record<string, Role> = {
  comment: {
    light: '#67614f',
    dark: '#a5aab1',
    scopes: ['comment', 'punctuation.definition.comment'],
  },
  keyword: {
    light: '#8f2d56',
    dark: '#eea2be',
    scopes: ['keyword.control', 'keyword.operator.expression', 'keyword.operator.new', 'storage'],
  },
  call: { light: '#0f5c75', dark: '#86cde0', scopes: ['entity.name.function', 'support.function'] },
  type: {
    light: '#5b4596',
    dark: '#c3b2f0',
    scopes: ['entity.name.type', 'support.type', 'storage.type.built-in'],
  },
  literal: {
    light: '#84500a',
    dark: '#e6bd7a',
    scopes: ['string', 'constant.numeric', 'constant.language'],
  },
};

const CHROME: Record<string, Record<Scheme, string>> = {
  'editor.foreground': INK,
  'editor.background': { light: '#ffffff', dark: '#1d2025' },
  'editorLineNumber.foreground': { light: '#6f6a5e', dark: '#969ca6' },
  'editorLineNumber.activeForeground': INK,
  'editor.lineHighlightBackground': { light: '#f8f5ee', dark: '#24282e' },
  'editor.selectionBackground': { light: '#cfe6e8', dark: '#264a52' },
};

function themeFor(scheme: Scheme): ThemeRegistration & { name: string } {
  const colours = Object.entries(CHROME).map(([name, colour]) => [name, colour[scheme]]);
  return {
    name: `graceperiod-${scheme}`,
    type: scheme,
    colors: Object.fromEntries(colours),
    tokenColors: Object.values(ROLES).map((role) => ({
      scope: role.scopes,
      settings: { foreground: role[scheme] },
    })),
  };
}

export const THEMES = { light: themeFor('light'), dark: themeFor('dark') };

/** Listings colour their tokens by class, which keeps pages small. */
export const ROLE_STYLES = Object.entries(ROLES)
  .map(([name, { light, dark }]) => `.gp-code .${name}{color:light-dark(${light},${dark})}`)
  .join('');
