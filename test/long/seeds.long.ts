import { EVERY_FAULT, testSeeds } from '../simulation/seeds.js';

testSeeds(21, 300, EVERY_FAULT);
