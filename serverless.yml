# For osls 4. docs/deploying.md explains the parameters.
service: sluice

plugins:
  - ./aws/plugin.ts

params:
  default:
    auth: iam
    memory: 3008
    httpMemory: 1769
    concurrency: 20
    batchWidth: 20
    architecture: x86_64
    rateLimit: 50
    burstLimit: 100
    logDays: 30

custom:
  # The plugin checks these, and aws/parameters/ applies them to the template.
  parameters:
    auth: ${param:auth}
    concurrency: ${param:concurrency}
    batchWidth: ${param:batchWidth}
    partMb: ${param:partMb, null}
    architecture: ${param:architecture}
    artifact: ${param:artifact, null}
    accountConcurrency: ${param:accountConcurrency, null}
    reservedHttp: ${param:reservedHttp, null}
    reservedUpload: ${param:reservedUpload, null}
    reservedBatch: ${param:reservedBatch, null}
    reservedSchedule: ${param:reservedSchedule, null}
    bucket: ${param:bucket, null}
    prefix: ${param:prefix, null}
    kmsKey: ${param:kmsKey, null}
    kmsScope: ${param:kmsScope, null}
    permissionsBoundary: ${param:permissionsBoundary, null}
    resultDays: ${param:resultDays, null}
    notify: ${param:notify, null}
    corsOrigins: ${param:corsOrigins, null}
    memory: ${param:memory}
    httpMemory: ${param:httpMemory}
    jwtIssuer: ${param:jwtIssuer, null}
    jwtAudience: ${param:jwtAudience, null}
    jwtReadScope: ${param:jwtReadScope, null}
    jwtRunScope: ${param:jwtRunScope, null}
    jwtEditScope: ${param:jwtEditScope, null}
  auth:
    iam:
      route: { type: aws_iam }
      authorizers: {}
    jwt:
      route: { name: jwt }
      authorizers: ${file(aws/jwt.yml)}
  authorizer: ${self:custom.auth.${param:auth}.route}

provider:
  name: aws
  runtime: nodejs24.x
  architecture: ${param:architecture}
  versionFunctions: false
  logRetentionInDays: ${param:logDays}
  httpApi:
    authorizers: ${self:custom.auth.${param:auth}.authorizers}
  environment:
    SLUICE_BUCKET: { Ref: Bucket }
    SLUICE_SCRATCH: /tmp/sluice
    POWERTOOLS_SERVICE_NAME: { Ref: "AWS::StackName" }
    POWERTOOLS_METRICS_NAMESPACE: Sluice
    # Lambda sets no home folder, and DuckDB looks for one.
    HOME: /tmp

# The plugin has scripts/package.ts make this, with a bundle of each file in functions/.
package:
  artifact: .build/functions.zip

functions:
  upload:
    description: Runs a recipe over each file that lands in its inbox
    handler: upload.handler
    role: UploadRole
    timeout: 900
    memorySize: ${param:memory}
    ephemeralStorageSize: 10240
    environment:
      SLUICE_QUEUE_URL: { Ref: UploadQueue }
      SLUICE_STATE_MACHINE: { Ref: BatchStateMachine }
    events:
      - sqs:
          arn: { "Fn::GetAtt": [UploadQueue, Arn] }
          # Each file gets the function's whole time.
          batchSize: 1
          functionResponseType: ReportBatchItemFailures

  http:
    description: Serves the HTTP API
    handler: http.handler
    role: HttpRole
    timeout: 28
    memorySize: ${param:httpMemory}
    ephemeralStorageSize: 2048
    environment:
      SLUICE_QUEUE_URL: { Ref: UploadQueue }
      SLUICE_STATE_MACHINE: { Ref: BatchStateMachine }
    events:
      - httpApi: { method: POST, path: "/transform", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: POST, path: "/recipes/{name}/run", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: GET, path: "/recipes", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: GET, path: "/recipes/{name}", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: PUT, path: "/recipes/{name}", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: DELETE, path: "/recipes/{name}", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: POST, path: "/check", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: POST, path: "/infer", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: POST, path: "/uploads", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: GET, path: "/outbox/{name}/{path+}", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: POST, path: "/reruns", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: GET, path: "/data", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: GET, path: "/data/{path+}", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: POST, path: "/data/{path+}", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: POST, path: "/jobs", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: GET, path: "/jobs", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: GET, path: "/jobs/{id}", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: DELETE, path: "/jobs/{id}", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: GET, path: "/runs", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: GET, path: "/runs/{id}", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: DELETE, path: "/smoke/{id}", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: GET, path: "/steps", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: GET, path: "/recipe.schema.json", authorizer: "${self:custom.authorizer}" }
      - httpApi: { method: GET, path: "/openapi.json", authorizer: "${self:custom.authorizer}" }

  schedule:
    description: Starts the jobs whose schedules are due
    handler: schedule.handler
    role: ScheduleRole
    timeout: 55
    memorySize: 512
    # The next tick takes up whatever this one left.
    maximumRetryAttempts: 0
    environment:
      SLUICE_STATE_MACHINE: { Ref: BatchStateMachine }
    events:
      - schedule: cron(* * * * ? *)

  batch:
    description: Runs one stage of a job, or one of its files
    handler: batch.handler
    role: BatchRole
    timeout: 900
    memorySize: ${param:memory}
    ephemeralStorageSize: 10240

  sweep:
    description: Reports the uploads and jobs that ended without a report
    handler: sweep.handler
    role: SweepRole
    timeout: 60
    memorySize: 1024
    environment:
      SLUICE_DEAD_LETTER_URL: { Ref: DeadLetterQueue }
    events:
      - sqs:
          arn: { "Fn::GetAtt": [SweepQueue, Arn] }
          batchSize: 10
          maximumConcurrency: 2
          functionResponseType: ReportBatchItemFailures

resources:
  - ${file(aws/storage.yml)}
  - ${file(aws/roles.yml)}
  - ${file(aws/batch.yml)}
  - ${file(aws/sweep.yml)}
  - ${file(aws/alarms.yml)}
  - extensions:
      HttpApiStage:
        Properties:
          DefaultRouteSettings:
            ThrottlingRateLimit: ${param:rateLimit}
            ThrottlingBurstLimit: ${param:burstLimit}
