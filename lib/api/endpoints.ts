import type { z } from 'zod';
import { actionEndpoints } from './actionEndpoints';
import { activityEndpoints } from './activityEndpoints';
import { configEndpoints } from './configEndpoints';
import { consoleEndpoints } from './consoleEndpoints';
import { findingEndpoints } from './findingEndpoints';
import { fleetEndpoints } from './fleetEndpoints';
import { historyEndpoints } from './historyEndpoints';
import { keyEndpoints } from './keyEndpoints';
import { nodeEndpoints } from './nodeEndpoints';
import { openApiEndpoints } from './openApiEndpoints';
import { queueEndpoints } from './queueEndpoints';
import { routingEndpoints } from './routingEndpoints';
import { sessionEndpoints } from './sessionEndpoints';
import { structureEndpoints } from './structureEndpoints';

export const endpoints = {
  ...sessionEndpoints,
  ...fleetEndpoints,
  ...historyEndpoints,
  ...queueEndpoints,
  ...routingEndpoints,
  ...configEndpoints,
  ...keyEndpoints,
  ...structureEndpoints,
  ...nodeEndpoints,
  ...consoleEndpoints,
  ...findingEndpoints,
  ...actionEndpoints,
  ...activityEndpoints,
  ...openApiEndpoints,
};

type Endpoints = typeof endpoints;
export type EndpointName = keyof Endpoints;
/** What a caller sends. */
export type Sent<Name extends EndpointName> = z.input<Endpoints[Name]['input']>;
/** What a handler gets, with defaults filled in. */
export type Input<Name extends EndpointName> = z.output<Endpoints[Name]['input']>;
export type Output<Name extends EndpointName> = z.output<Endpoints[Name]['output']>;
