// Adds what is new to the recorded surface, and writes the page of error codes. It removes nothing from the record.
import { writeFileSync } from 'node:fs';
import { ERRORS_PAGE, errorsPage } from './errors-page.js';
import { presentSurface, recordedSurface, SURFACE_FILE } from './surface.js';

const surface = [...new Set([...recordedSurface(), ...(await presentSurface())])].sort();
writeFileSync(SURFACE_FILE, `${JSON.stringify(surface, null, 2)}\n`);
writeFileSync(ERRORS_PAGE, await errorsPage());
