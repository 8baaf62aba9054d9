export const CONTRACT_FILE = { '<file>': 'Stipula source, an artifact (.json) or bytecode (.sb)' };
export const TIME_UNIT_OPTION = {
  '--time-unit <unit>': 'what a bare number counts as a duration: seconds, minutes, hours or days',
};
