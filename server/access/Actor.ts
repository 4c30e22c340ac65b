import { MemdeckError } from '@/lib/errors';
import { ROLES, type Role } from '@/lib/schemas/roles';

/** Whoever is making a request. */
export interface Actor {
  name: string;
  /** The IP address that the request came from. */
  from: string;
  role: Role;
  /** Refused every change, whatever the role. The role still decides what may be read. */
  readOnly: boolean;
}

/** What an endpoint or an action asks of its caller. */
export interface Need {
  role: Role;
  changes: boolean;
}

/** Memdeck listens on loopback only, so a caller has the rights of whoever started it. */
export function localActor(from: string, readOnly: boolean): Actor {
  return { name: 'local', from, role: 'admin', readOnly };
}

export function authorize(actor: Actor, { role, changes }: Need): void {
  if (changes && actor.readOnly) {
    throw new MemdeckError('read_only', 'Memdeck runs with --read-only, so it changes nothing.');
  }
  if (ROLES.indexOf(actor.role) < ROLES.indexOf(role)) {
    throw new MemdeckError(
      'forbidden',
      `This needs the ${role} role. ${actor.name} has the ${actor.role} role.`,
    );
  }
}
