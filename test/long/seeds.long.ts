import { EVERY_FAULT, testSeeds } from '../simulation/seeds.js';

testSeeds(11, 300, EVERY_FAULT);
