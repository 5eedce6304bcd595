// Who may do what.
import { ofType, propertiesOf, type Template } from "./template.ts";

export function boundRoles(template: Template, policy: string): void {
  for (const role of ofType(template, "IAM::Role")) role.PermissionsBoundary = policy;
}

/** The framework would take text with commas for one audience. */
export function acceptAudiences(template: Template, audiences: readonly string[]): void {
  for (const authorizer of ofType(template, "ApiGatewayV2::Authorizer"))
    authorizer.JwtConfiguration.Audience = audiences;
}

type Right = "read" | "run" | "edit";

/** By rule, so that a new route cannot be left open. */
function rightFor(routeKey: string): Right {
  // Second collections belong with the recipes that name them.
  if (/^\w+ \/(data|smoke)\b/.test(routeKey)) return "edit";
  if (routeKey.startsWith("GET ") || routeKey === "POST /check") return "read";
  return /^(PUT|DELETE) \/recipes\//.test(routeKey) ? "edit" : "run";
}

export function requireScopes(template: Template, scopes: Readonly<Record<Right, string>>): void {
  for (const route of ofType(template, "ApiGatewayV2::Route")) {
    route.AuthorizationScopes = [scopes[rightFor(route.RouteKey)]];
  }
}

const PREFLIGHT_SECONDS = 3600;
const SIGNING_HEADERS = ["authorization", "x-amz-date", "x-amz-security-token", "x-amz-content-sha256"];

/** A page calls the API, and the bucket by the links that the API gives it. */
export function allowOrigins(template: Template, origins: readonly string[]): void {
  const methods = ofType(template, "ApiGatewayV2::Route").map(({ RouteKey }) => RouteKey.split(" ")[0]);
  propertiesOf(template, "HttpApi").CorsConfiguration = {
    AllowOrigins: origins,
    AllowMethods: [...new Set(methods)],
    AllowHeaders: ["accept", "content-type", ...SIGNING_HEADERS],
    ExposeHeaders: ["link", "location", "retry-after", "sluice-status", "sluice-rejected"],
    MaxAge: PREFLIGHT_SECONDS,
  };
  const rule = {
    AllowedOrigins: origins,
    AllowedMethods: ["GET", "PUT"],
    AllowedHeaders: ["content-type"],
    MaxAge: PREFLIGHT_SECONDS,
  };
  propertiesOf(template, "Bucket").CorsConfiguration = { CorsRules: [rule] };
}
