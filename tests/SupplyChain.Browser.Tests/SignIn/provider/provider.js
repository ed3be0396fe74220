// An OpenID Connect provider for tests: provider.js HOST. It prints its address, reads the client's redirect URI as a line, prints
// "ready", and ends with its input. Its sign-in page takes the claims of whoever signs in, as JSON.
import { Buffer } from 'node:buffer';
import { once } from 'node:events';
import http from 'node:http';
import process from 'node:process';
import { text } from 'node:stream/consumers';
import Provider from 'oidc-provider';

const server = http.createServer().listen(0, '127.0.0.1');
await once(server, 'listening');
const issuer = `http://${process.argv[2]}:${server.address().port}`;
process.stdout.write(`${issuer}\n`);
const [redirect] = await once(process.stdin, 'data');
process.stdin.on('end', () => process.exit());

const people = new Map();
const provider = new Provider(issuer, {
  clients: [{ client_id: 'supplychain', client_secret: 'a-secret-of-the-test', redirect_uris: [`${redirect}`.trim()], token_endpoint_auth_method: 'client_secret_post' }],
  claims: { email: ['email', 'email_verified'], profile: ['preferred_username'], groups: ['groups'] },
  findAccount: (_, accountId) => ({ accountId, claims: () => people.get(accountId) }),
  // The ready-made pages load a font from the web.
  features: { devInteractions: { enabled: false } },
});
// As Keycloak's does, the access token holds claims that nothing else has: those typed under "access". Its last part is the real token.
provider.use(async (context, next) => {
  context.headers.authorization &&= context.headers.authorization.replace(/ .*\./, ' ');
  await next();
  if (!context.body?.access_token) return;
  const { sub, access } = people.get(context.oidc.account.accountId);
  const payload = Buffer.from(JSON.stringify({ iss: issuer, sub, ...access })).toString('base64url');
  context.body.access_token = `header.${payload}.${context.body.access_token}`;
});
const answer = provider.callback();

server.on('request', async (request, response) => {
  if (!request.url.startsWith('/interaction/')) return answer(request, response);
  if (request.method === 'GET') {
    response.setHeader('Content-Type', 'text/html');
    return response.end('<link rel="icon" href="data:,"><form method="post"><input name="claims" aria-label="Claims"><button>Continue</button></form>');
  }

  const typed = new URLSearchParams(await text(request)).get('claims');
  if (!typed) return provider.interactionFinished(request, response, { error: 'access_denied' });
  const claims = JSON.parse(typed);
  people.set(claims.sub, claims);
  const grant = new provider.Grant({ accountId: claims.sub, clientId: 'supplychain' });
  grant.addOIDCScope((await provider.interactionDetails(request, response)).params.scope);
  return provider.interactionFinished(request, response, { login: { accountId: claims.sub }, consent: { grantId: await grant.save() } });
});
process.stdout.write('ready\n');
