import { get } from 'node:http';

/** Reads an answer to its end without parsing it, on a kept connection as a browser does. */
export function rawGet(url: string): Promise<void> {
  return new Promise((resolve, reject) => {
    get(url, (response) => response.resume().on('end', resolve)).on('error', reject);
  });
}
