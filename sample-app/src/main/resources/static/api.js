/** Calls the sample. A failure is thrown with a message that is fit to show. */
export async function call(method, path, json) {
  let response;
  try {
    response = await fetch(path, {
      method,
      cache: 'no-store',
      headers: json ? { 'Content-Type': 'application/json' } : {},
      body: JSON.stringify(json),
      signal: AbortSignal.timeout(30_000),
    });
  } catch {
    throw new Error('The sample does not answer. Is it running?');
  }
  const body = await response.json().catch(() => ({}));
  if (!response.ok) {
    throw new Error(body.detail ?? body.error ?? `The sample refused that with status ${response.status}`);
  }
  return { body, requestId: response.headers.get('X-Request-Id') };
}
