// Runs a sweep through a client that is typed by the service's own OpenAPI document: sweep.js URL TOKEN.
// .ci/check-service generates ./api, and compiles this strictly, so a field that loses its type fails before anything is sent.
import createClient from 'openapi-fetch';
import type { components, operations, paths } from './api.js';

declare const process: { argv: string[] };
type Schemas = components['schemas'];

const [baseUrl, token] = process.argv.slice(2);
const client = createClient<paths>({ baseUrl, headers: { Authorization: `Bearer ${token}` } });

function check(holds: boolean, what: string): asserts holds {
  if (!holds) throw new Error(`It is not so that ${what}.`);
}

function answer<T>({ data, error }: { data?: T; error?: Schemas['ProblemDetails'] }): T {
  if (data === undefined) throw new Error(`${error?.status}: ${error?.detail}`);
  return data;
}

const body: operations['submitSweep']['requestBody']['content']['application/json'] = {
  replicas: 8,
  parameters: { firms: 50, steps: 300 },
  axes: { sigma: { from: 0.2, to: 1.4, step: 0.4 } },
};
let experiment = answer(await client.POST('/api/v1/sweeps', { body }));
check('id' in experiment, 'a submission gives an experiment');
const params = { path: { id: experiment.id } };
while (experiment.state === 'queued' || experiment.state === 'running') {
  const seconds: number = experiment.progress.secondsLeft ?? 0.1;
  await new Promise(resolve => setTimeout(resolve, 1000 * Math.min(seconds, 0.5)));
  experiment = answer(await client.GET('/api/v1/experiments/{id}', { params }));
}
check(experiment.state === 'succeeded', 'the sweep succeeds');

const rows = answer(await client.GET('/api/v1/experiments/{id}/results', { params })).rows as Schemas['SweepRow'][];
const crashes: number[] = rows.map(row => row.crashProbability ?? NaN);
check(crashes.length === 4 && crashes[0] === 0 && crashes[3] === 1, 'small shocks are survived and large ones are not');

const analysis = answer(await client.GET('/api/v1/experiments/{id}/analysis', { params })) as Schemas['SweepAnalysis'];
const critical: number = analysis.boundary?.[0].criticalSigma ?? NaN;
check(critical > 0.2 && critical < 1.4, 'the boundary lies between');

const tagged = answer(await client.PATCH('/api/v1/experiments/{id}', { params, body: { tags: ['typed'] } }));
check(tagged.tags[0] === 'typed' && tagged.name === experiment.name, 'a patch changes only what it names');

const refused = await client.POST('/api/v1/experiments/{id}/resume', { params });
check(refused.error?.status === 409, 'a finished sweep cannot be resumed');
const stranger = await createClient<paths>({ baseUrl }).GET('/api/v1/experiments');
check(stranger.error?.status === 401, 'a token is needed');

// @ts-expect-error The types must refuse what the service would.
export const misspelt: typeof body = { axes: { sigma: [0.2] }, replica: 8 };

console.log(`The critical sigma is ${critical}.`);
