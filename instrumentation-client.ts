// Next runs this before any other code of a page. It fits two libraries to the content security policy.
import { setNonce } from 'get-nonce';
import { config } from 'zod';

// Zod 4 would try `new Function`, which the browser reports as a violation.
config({ jitless: true });

// For the style elements that dialogs and the editor add.
setNonce(document.querySelector<HTMLScriptElement>('script[nonce]')?.nonce ?? '');
