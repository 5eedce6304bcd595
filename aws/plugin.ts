// The part of packaging that YAML cannot say: check the parameters, build the zip, and reshape the template.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { GetAccountSettingsCommand, LambdaClient, type LambdaClientConfig } from "@aws-sdk/client-lambda";
import { unzipSync } from "fflate";
import { messageOf } from "../lib/values/errors.ts";
import { isBuiltFor } from "./architecture.ts";
import { withParameters } from "./parameters/apply.ts";
import { widthsFor } from "./parameters/capacity.ts";
import { cautionsOf, checkKeyRegion, checkStackName, type Parameters, readParameters } from "./parameters/schema.ts";
import type { Template } from "./parameters/template.ts";

interface Provider {
  readonly naming: { getStackName(): string };
  getRegion(): string;
  getAwsSdkV3Config(): Promise<LambdaClientConfig>;
}

/** What is used of the framework. */
interface Serverless {
  readonly serviceDir: string;
  readonly classes: { Error: new (message: string) => Error };
  readonly processedInput: { commands: string[] };
  readonly service: {
    readonly params?: Record<string, object>;
    readonly custom: { parameters: Record<string, unknown> };
    readonly package: { artifact: string };
    readonly provider: { compiledCloudFormationTemplate: Template };
  };
  getProvider(name: "aws"): Provider;
}

interface Options {
  readonly param?: string[];
}

interface Tools {
  readonly log: { warning(text: string): void };
}

function checkArtifact({ artifact, architecture }: Parameters, folder: string): void {
  if (artifact === undefined) return;
  const [binding] = Object.values(
    unzipSync(readFileSync(resolve(folder, artifact)), { filter: ({ name }) => name === "duckdb.node" }),
  );
  if (!isBuiltFor(architecture, binding))
    throw new Error(`${artifact} was not packaged for the architecture ${architecture}`);
}

export default class SluicePlugin {
  readonly hooks = {
    "before:package:cleanup": (): Promise<void> => this.#prepare(),
    "before:deploy:function:initialize": (): Promise<void> => this.#prepare(),
    "after:aws:package:finalize:mergeCustomProviderResources": (): void => this.#reshape(),
  };
  readonly #serverless: Serverless;
  readonly #options: Options;
  readonly #log: Tools["log"];
  #parameters: Parameters | undefined;

  constructor(serverless: Serverless, options: Options, { log }: Tools) {
    this.#serverless = serverless;
    this.#options = options;
    this.#log = log;
  }

  async #prepare(): Promise<void> {
    const { service, serviceDir, processedInput } = this.#serverless;
    const parameters = this.#checked();
    // `package` stays offline.
    if (processedInput.commands.join(" ") === "deploy") parameters.accountConcurrency ??= await this.#quota();
    const { uploads, batch } = widthsFor(parameters);
    if (uploads < parameters.concurrency || batch < parameters.batchWidth) {
      const quota = `The account runs ${parameters.accountConcurrency} functions at once`;
      this.#log.warning(`${quota}, so concurrency is ${uploads} and batchWidth is ${batch}.`);
    }
    for (const caution of cautionsOf(service.custom.parameters)) this.#log.warning(caution);
    if (parameters.artifact) service.package.artifact = parameters.artifact;
    else {
      const words = ["scripts/package.ts", parameters.architecture];
      execFileSync(process.execPath, words, { cwd: serviceDir, stdio: "inherit" });
    }
    this.#parameters = parameters;
  }

  #checked(): Parameters {
    const { service, serviceDir, classes } = this.#serverless;
    const provider = this.#serverless.getProvider("aws");
    const names = [
      ...(this.#options.param ?? []).map((pair) => pair.replace(/=.*/s, "")),
      ...Object.values(service.params ?? {}).flatMap((stage) => Object.keys(stage)),
    ];
    try {
      const parameters = readParameters(service.custom.parameters, names);
      if (!parameters.bucket) checkStackName(provider.naming.getStackName(), provider.getRegion());
      checkKeyRegion(parameters, provider.getRegion());
      checkArtifact(parameters, serviceDir);
      return parameters;
    } catch (error) {
      throw new classes.Error(messageOf(error));
    }
  }

  async #quota(): Promise<number | undefined> {
    try {
      const client = new LambdaClient(await this.#serverless.getProvider("aws").getAwsSdkV3Config());
      return (await client.send(new GetAccountSettingsCommand())).AccountLimit?.ConcurrentExecutions;
    } catch (error) {
      this.#log.warning(`The account's concurrency is unknown (${messageOf(error)}). Give it as accountConcurrency.`);
      return undefined;
    }
  }

  #reshape(): void {
    const template = this.#serverless.service.provider.compiledCloudFormationTemplate;
    Object.assign(template, withParameters(template, this.#parameters ?? this.#checked()));
  }
}
