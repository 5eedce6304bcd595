import type { APIGatewayProxyEventV2 } from "aws-lambda";

interface Authorized {
  readonly authorizer?: {
    readonly iam?: { readonly userArn?: string };
    readonly jwt?: { readonly claims?: Readonly<Record<string, unknown>> };
  };
}

/** Who API Gateway says made a request. Of a token, only the claims that identify its holder are given. */
export function callerOf({ requestContext }: Partial<APIGatewayProxyEventV2>): Record<string, unknown> {
  const { iam, jwt } = (requestContext as Authorized | undefined)?.authorizer ?? {};
  const claims = jwt?.claims ?? {};
  return {
    arn: iam?.userArn,
    subject: claims.sub,
    issuer: claims.iss,
    client: claims.client_id ?? claims.azp,
    ip: requestContext?.http?.sourceIp,
  };
}
