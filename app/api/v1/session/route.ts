import { serve } from '@/server/http/serve';

export const GET = serve('getSession');
export const POST = serve('signIn');
export const DELETE = serve('signOut');
