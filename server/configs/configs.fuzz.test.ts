import { test } from 'vitest';
import { filesOf } from '@/e2e/support/edits/filesOf';
import { fuzzParser } from '@/e2e/support/fuzz';
import { loadMcrouter } from '../routing/mcrouter/loadMcrouter';
import { expandMcrouterFiles } from '../routing/mcrouter/source/expandMcrouterFiles';
import { loadTwemproxy } from '../routing/twemproxy/loadTwemproxy';
import { findTables } from './edits/routelib/findTables';
import { lexLua } from './edits/routelib/lexLua';

const TWEMPROXY = `shop:
  listen: 127.0.0.1:22121
  hash: fnv1a_64
  hash_tag: "{}"
  distribution: ketama
  timeout: 400
  servers:
    - 127.0.0.1:11211:1 first # A comment
    - '/run/memcached.sock:2'
`;

const MCROUTER = `{
  // A comment
  "macros": {
    "n": { "type": "constDef", "result": 2 },
    "pool": { "type": "macroDef", "params": ["name"], "result": "PoolRoute|%name%" }
  },
  "pools": {
    "main": { "servers": ["127.0.0.1:11211", "[::1]:11212"] },
    "spare": { "servers": { "type": "transform", "dictionary": ["1", "@str(%n%)"], "itemTransform": "127.0.0.1:1130%item%" } }
  },
  "route": {
    "type": "PrefixSelectorRoute",
    "policies": { "a:": { "type": "FailoverRoute", "children": ["@pool(main)", "@pool(spare)"] } },
    "wildcard": { "type": "PoolRoute", "pool": "main", "hash": { "hash_func": "WeightedCh3", "weights": [1, 0.5] } }
  }
}`;

const LUA = `--[==[ A comment ]==]
pools{ main = { backends = { "127.0.0.1:11211", 'a\\'b', [[long]], { port = 0x2BCB, weight = 1e1 } } } } -- Another
`;

const REQUEST = { command: 'get', key: 'a:{1}' };

test('a config of twemproxy', () =>
  fuzzParser([TWEMPROXY], (bytes) => loadTwemproxy(bytes).explain(REQUEST)));

test('a config of mcrouter, with macros', () =>
  fuzzParser([MCROUTER], (bytes) =>
    loadMcrouter(expandMcrouterFiles(filesOf({ 'main.json': bytes.toString('latin1') }))).explain(REQUEST),
  ));

test('the Lua that is searched for backends', () =>
  fuzzParser([LUA], (bytes) => findTables(lexLua(bytes.toString('latin1')))));
