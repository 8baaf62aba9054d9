import { testSeeds } from '../simulation/seeds.js';

testSeeds(76, 300);
