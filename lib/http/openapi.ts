import type * as z from "zod";
import { jsonSchemaOf } from "../steps/catalogue.ts";
import { PROBLEM_TYPE } from "./reply.ts";
import type { Answer, Route } from "./route.ts";
import { problemDocument } from "./schemas.ts";

function parametersOf(location: "path" | "query", schema: z.ZodType | undefined): object[] {
  const { properties = {}, required = [] } = schema ? jsonSchemaOf(schema) : {};
  return Object.entries(properties).map(([name, described]) => ({
    name,
    in: location,
    required: required.includes(name),
    schema: described,
  }));
}

function contentOf(body: z.ZodType | string | undefined): object | undefined {
  return typeof body === "string" ? { [body]: {} } : body && { "application/json": { schema: jsonSchemaOf(body) } };
}

function responseOf({ description, schema, type, headers }: Answer): object {
  const described = Object.entries(headers ?? {}).map(([name, text]) => [
    name,
    { description: text, schema: { type: "string" } },
  ]);
  return { description, content: contentOf(schema ?? type), headers: headers && Object.fromEntries(described) };
}

function operationOf({ operation, summary, params, query, body, answers }: Route): object {
  const responses = Object.entries(answers).map(([status, answer]) => [status, responseOf(answer)]);
  return {
    operationId: operation,
    summary,
    parameters: [...parametersOf("path", params), ...parametersOf("query", query)],
    requestBody: body && { required: true, content: contentOf(body) },
    responses: { ...Object.fromEntries(responses), default: { $ref: "#/components/responses/Problem" } },
  };
}

/** The OpenAPI 3.1 description of the routes. */
export function describeApi(routes: readonly Route[]): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) {
    const [method = "", path = ""] = route.key.replace("+}", "}").split(" ");
    (paths[path] ??= {})[method.toLowerCase()] = operationOf(route);
  }
  const content = { [PROBLEM_TYPE]: { schema: jsonSchemaOf(problemDocument) } };
  return {
    openapi: "3.1.0",
    info: { title: "Sluice", version: "1", description: "Runs recipes of collection transforms." },
    security: [{ iam: [] }, { jwt: [] }],
    paths,
    components: {
      responses: { Problem: { description: "The request or the run failed.", content } },
      securitySchemes: {
        iam: { type: "apiKey", in: "header", name: "Authorization", description: "AWS Signature Version 4." },
        jwt: { type: "http", scheme: "bearer", bearerFormat: "JWT", description: "When deployed with auth=jwt." },
      },
    },
  };
}
