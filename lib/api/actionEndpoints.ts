import { z } from 'zod';
import { ActionRequest, ActionResult, Job } from '../schemas/actions';
import { AuditRecord } from '../schemas/activity';
import { Count, type EndpointTable, Nothing } from './Endpoint';

const OneJob = z.object({ id: z.string().max(100) });

export const actionEndpoints = {
  runAction: {
    method: 'POST',
    // Each action names its own role, and the pipeline records whom it refuses.
    role: 'viewer',
    changes: false,
    path: '/actions/{action}',
    input: ActionRequest,
    output: z.object({ results: z.array(ActionResult), job: z.string().optional() }),
  },
  listJobs: {
    method: 'GET',
    role: 'viewer',
    path: '/jobs',
    input: Nothing,
    output: z.object({ jobs: z.array(Job) }),
  },
  getJob: { method: 'GET', role: 'viewer', path: '/jobs/{id}', input: OneJob, output: Job },
  cancelJob: { method: 'DELETE', role: 'operator', path: '/jobs/{id}', input: OneJob, output: Job },
  listActivity: {
    method: 'GET',
    role: 'viewer',
    path: '/activity',
    input: z.object({ before: Count.optional(), limit: Count.max(1000).default(100) }),
    output: z.object({ records: z.array(AuditRecord), more: z.boolean() }),
  },
} as const satisfies EndpointTable;
