// aws-local-stepfunctions calls Promise.withResolvers in every Map state, and Node 20 does not have it.

function withResolvers(): object {
  const settlers = {};
  const promise = new Promise((resolve, reject) => Object.assign(settlers, { resolve, reject }));
  return { promise, ...settlers };
}

if (!("withResolvers" in Promise)) Object.assign(Promise, { withResolvers });
