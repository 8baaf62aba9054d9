import { testSeeds } from '../simulation/seeds.js';

testSeeds(151, 300);
