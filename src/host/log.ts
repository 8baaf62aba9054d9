import { pino } from 'pino';
import type { Log } from '../node/ports.js';
import { styled, writeLines, type Line, type Terminal } from '../system/output.js';
import type { Settings } from './settings.js';

const LEVEL_STYLES = { debug: 'faint', info: 'good', warn: 'warning', error: 'bad' } as const;

interface LogRecord {
  level: keyof typeof LEVEL_STYLES;
  time: string;
  msg: string;
}

/** To standard error: lines for a person on a terminal, and JSON lines elsewhere. */
export function openLog({ stderr, env }: Terminal, settings: Settings): Log {
  const { log_level: level = 'info', log_format: format = 'auto' } = settings;
  const isText = format === 'text' || (format === 'auto' && stderr.isTTY);
  const write = (json: string): void => {
    if (isText) writeLines(stderr, env, [asText(JSON.parse(json) as LogRecord)]);
    else stderr.write(inAscii(json));
  };
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino({ level, base: null, formatters, timestamp: pino.stdTimeFunctions.isoTime }, { write });
}

function asText({ level, time, msg, ...facts }: LogRecord): Line {
  const details = Object.entries(facts).map(([name, value]) => {
    return ` ${name}=${typeof value === 'string' && /^[\w./:-]+$/.test(value) ? value : JSON.stringify(value)}`;
  });
  return [
    styled('faint', `${time} `),
    styled(LEVEL_STYLES[level], level.padEnd(6)),
    msg,
    styled('faint', details.join('')),
  ];
}

/** The same JSON value, with nothing left in it that a terminal would act on. */
function inAscii(json: string): string {
  return json.replace(/[^\n -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
