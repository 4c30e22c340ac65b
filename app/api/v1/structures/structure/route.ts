import { serve } from '@/server/http/serve';

export const GET = serve('getStructure');
