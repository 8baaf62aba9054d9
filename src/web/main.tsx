// This folder is the page that every node serves. It is a client of that node, through the SDK.
// Promises: keys are kept and used in the browser, and routes are in the URL's fragment, which no node is sent.
// Relies on: that node for its own code, and on the policy in api/page.ts, which lets it fetch from no other site.
import { render } from 'preact';
import { invariant } from '../protocol/errors.js';
import { App } from './shell/app.js';
import { stayConnected } from './state/connection.js';

const root = document.getElementById('app');
invariant(root, 'the page has its root');
void stayConnected();
render(<App />, root);
