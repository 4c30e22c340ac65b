import { serve } from '@/server/http/serve';

export const POST = serve('runCommand');
