// Evaluates flags with OpenFeature's own SDK and OFREP provider, and prints what they gave.
// Usage: node flags.js URL TOKEN
const { OpenFeature } = require('@openfeature/server-sdk');
const { OFREPProvider } = require('@openfeature/ofrep-provider');

const [baseUrl, token] = process.argv.slice(2);

async function main() {
  await OpenFeature.setProviderAndWait(new OFREPProvider({ baseUrl, headers: [['Authorization', `Bearer ${token}`]] }));
  const flags = OpenFeature.getClient();
  const user = { targetingKey: 'user-7', plan: 'free' };
  console.log(JSON.stringify({
    boolean: await flags.getBooleanDetails('boolean', false, user),
    string: await flags.getStringDetails('string', 'fallback', user),
    number: await flags.getNumberDetails('number', 0, user),
    object: await flags.getObjectDetails('object', {}, user),
    bare: await flags.getStringDetails('bare', 'fallback', user),
    missing: await flags.getStringDetails('missing', 'fallback', user),
    anonymous: await flags.getStringDetails('string', 'fallback', {}),
    mistyped: await flags.getStringDetails('number', 'fallback', user),
    paused: await flags.getStringDetails('paused', 'fallback', user),
  }));
}

main().catch((failure) => {
  console.error(failure);
  process.exit(1);
});
