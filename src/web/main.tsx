import { render } from 'preact';
import { invariant } from '../protocol/errors.js';
import { App } from './shell/app.js';
import { stayConnected } from './state/connection.js';

const root = document.getElementById('app');
invariant(root, 'the page has its root');
void stayConnected();
render(<App />, root);
