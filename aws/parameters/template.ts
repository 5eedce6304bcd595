// A CloudFormation template, as far as the parameters need to know it.

export interface Resource {
  Type: string;
  // CloudFormation has a schema for each type, and checks the result.
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  Properties: Record<string, any>;
}

export interface Template {
  Resources: Record<string, Resource>;
  Outputs: Record<string, unknown>;
}

/** The properties of each resource of a type, such as `IAM::Role`. One that has none gets an empty set. */
export function ofType({ Resources }: Template, type: string): Resource["Properties"][] {
  return Object.values(Resources)
    .filter(({ Type }) => Type === `AWS::${type}`)
    .map((resource) => (resource.Properties ??= {}));
}

export function propertiesOf({ Resources }: Template, id: string): Resource["Properties"] {
  const resource = Resources[id];
  if (resource === undefined) throw new Error(`the template has no ${id}`);
  return resource.Properties;
}

export function setVariable(template: Template, name: string, value: string): void {
  for (const { Environment } of ofType(template, "Lambda::Function")) Environment.Variables[name] = value;
}

export function statementsOf(role: Resource["Properties"]): Record<string, unknown>[] {
  return role.Policies[0].PolicyDocument.Statement;
}
