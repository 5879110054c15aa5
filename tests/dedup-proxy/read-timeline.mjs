// Signs in as a browser app would, prints the home timeline to its end with masto.js, and then two streamed statuses.
import { createOAuthAPIClient, createRestAPIClient, createStreamingAPIClient } from "masto";

const [url, name] = process.argv.slice(2);
const redirectUri = "urn:ietf:wg:oauth:2.0:oob";
const { clientId, clientSecret } = await createRestAPIClient({ url }).v1.apps.create({
  clientName: "Weir's tests",
  redirectUris: redirectUri,
  scopes: "read",
});

// The browser follows the redirect to the server, and sends the password there.
const form = await fetch(`${url}/oauth/authorize?${new URLSearchParams({ client_id: clientId, redirect_uri: redirectUri })}`);
if (form.url.startsWith(`${url}/`)) {
  throw new Error("The sign-in page came from the proxy.");
}
const approval = await fetch(form.url, { method: "POST", body: new URLSearchParams({ username: name, password: name }) });
const { accessToken } = await createOAuthAPIClient({ url }).token.create({
  grantType: "authorization_code",
  clientId,
  clientSecret,
  redirectUri,
  code: await approval.text(),
});

const show = (status) => console.log((status.reblog ?? status).content);
const app = createRestAPIClient({ url, accessToken });
for await (const page of app.v1.timelines.home.list({ limit: 3 })) {
  page.forEach(show);
}

const instance = await app.v2.instance.fetch();
const streaming = createStreamingAPIClient({ streamingApiUrl: instance.configuration.urls.streaming, accessToken });
let streamed = 0;
for await (const { event, payload } of streaming.user.subscribe()) {
  if (event === "update") {
    show(payload);
    if (++streamed === 2) {
      process.exit();
    }
  }
}
