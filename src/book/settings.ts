import { quoted } from '../records/limits';
import { BookError, orSuggestion, squash } from './faults';
import type { BookSettings } from './row';
import { parseYaml } from './yaml';

function isEncoding(label: string): boolean {
  try {
    return new TextDecoder(label).encoding !== '';
  } catch {
    return false;
  }
}

const SETTINGS: Record<keyof BookSettings, [expected: string, isValid: (value: string) => boolean]> = {
  decimalMark: ['"." or ","', (value) => value === '.' || value === ','],
  dateOrder: ['day-first or month-first', (value) => value === 'day-first' || value === 'month-first'],
  encoding: ['a name such as windows-1252', isEncoding],
};

export function readSettings(text: string, name: string): BookSettings {
  const { value } = parseYaml(text, name);
  if (value && !(value instanceof Map)) throw new BookError([`${name}: it must be a map, such as: decimalMark: ","`]);
  const names = Object.keys(SETTINGS) as (keyof BookSettings)[];
  const faults: string[] = [];
  const settings: Record<string, string> = {};
  for (const [key, stated] of value instanceof Map ? value : []) {
    const setting = names.find((known) => squash(known) === squash(String(key)));
    if (!setting) faults.push(`${name}: there is no setting ${quoted(String(key))}${orSuggestion(String(key), names)}`);
    else if (typeof stated === 'string' && SETTINGS[setting][1](stated)) settings[setting] = stated;
    else faults.push(`${name}: ${setting} must be ${SETTINGS[setting][0]}.`);
  }
  if (faults.length > 0) throw new BookError(faults);
  return settings;
}
