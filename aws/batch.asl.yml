# A job. The state holds only the job's id and the key of its list of files, so its size does not depend on theirs.
# An item is a group of files. One invocation takes them all and gives back those it left, or by failing leaves them
# all; each of those then gets an invocation of its own.
# A file that crashes on every attempt leaves no note, and the stage after the fan-out reports it.
Comment: Runs a Sluice recipe over the files under a prefix
StartAt: Plan
TimeoutSeconds: 86400
States:
  Plan:
    Type: Task
    Resource: ${BatchFunction}
    Parameters: { task: plan, id.$: $.id }
    ResultPath: $.plan
    Retry: &retry
      - &throttled
        ErrorEquals: [Lambda.TooManyRequestsException]
        IntervalSeconds: 2
        MaxAttempts: 30
        MaxDelaySeconds: 120
        JitterStrategy: FULL
      # A new bucket may deny having an object for 15 minutes.
      - { ErrorEquals: [NotYetVisible], IntervalSeconds: 2, MaxDelaySeconds: 120, MaxAttempts: 14 }
      - { ErrorEquals: [States.ALL], IntervalSeconds: 2, BackoffRate: 4, MaxAttempts: 3 }
    Catch: &abandon
      - &anyError { ErrorEquals: [States.ALL], ResultPath: $.error, Next: Abandon }
    Next: Mode

  Mode:
    Type: Choice
    Choices:
      - { Variable: $.plan.due, IsPresent: true, Next: RunParts }
      - { Variable: $.plan.round, IsPresent: true, Next: NextRound }
      - { Variable: $.plan.next, StringEquals: combine, Next: Combine }
      - { Variable: $.plan.next, StringEquals: each, Next: RunFiles }
      - { Variable: $.plan.next, StringEquals: combined, Next: NeedsSurvey }
      - { Variable: $.plan.next, StringEquals: parts, Next: MakeParts }
    Default: Done

  NeedsSurvey:
    Type: Choice
    Choices:
      - { Variable: $.plan.surveys, BooleanEquals: false, Next: HasLargeFiles }
    Default: SurveyFiles

  HasLargeFiles:
    Type: Choice
    Choices:
      - { Variable: $.plan.phase, StringEquals: part, Next: NextRound }
    Default: MakeParts

  HasLargeParts:
    Type: Choice
    Choices:
      - { Variable: $.plan.phase, StringEquals: reduce, Next: NextRound }
    Default: Combine

  RunFiles:
    Type: Map
    ItemReader: &files
      Resource: arn:aws:states:::s3:getObject
      ReaderConfig: { InputType: JSON }
      Parameters: { Bucket: "${Bucket}", Key.$: $.plan.groups }
    ItemSelector: { task: runFile, id.$: $.id, files.$: $$.Map.Item.Value.files }
    MaxConcurrency: 20
    ToleratedFailurePercentage: 100
    ItemProcessor:
      # Express children would be stopped after five minutes.
      ProcessorConfig: &children { Mode: DISTRIBUTED, ExecutionType: STANDARD }
      StartAt: RunGroup
      States:
        RunGroup:
          Type: Task
          Resource: ${BatchFunction}
          ResultPath: $.files
          Retry: [*throttled]
          Catch: [{ ErrorEquals: [States.ALL], ResultPath: $.error, Next: RunRest }]
          Next: RunRest
        RunRest:
          Type: Map
          ItemsPath: $.files
          ItemSelector: &alone { task.$: $.task, id.$: $.id, file.$: $$.Map.Item.Value }
          MaxConcurrency: 1
          ItemProcessor:
            StartAt: RunFile
            States:
              RunFile:
                Type: Task
                Resource: ${BatchFunction}
                Retry: *retry
                Catch: [{ ErrorEquals: [States.ALL], Next: RunFileCrashed }]
                End: true
              RunFileCrashed: { Type: Pass, Result: {}, End: true }
          End: true
    # Without a writer, the children's results would be gathered into the state.
    ResultWriter: &results
      Resource: arn:aws:states:::s3:putObject
      Parameters: { Bucket: "${Bucket}", Prefix.$: $.plan.results }
    ResultPath: $.last
    # As for NotYetVisible. A retry runs all of a map's items, but none has run when its reader fails.
    Retry: &reread
      - { ErrorEquals: [States.ItemReaderFailed], IntervalSeconds: 2, MaxDelaySeconds: 120, MaxAttempts: 14 }
    # The writer cannot name a KMS key, which a bucket's policy may demand. No stage reads what it writes.
    Catch:
      - { ErrorEquals: [States.ResultWriterFailed], ResultPath: $.last, Next: Summarize }
      - *anyError
    Next: Summarize

  Summarize:
    Type: Task
    Resource: ${BatchFunction}
    Parameters: { task: summarize, id.$: $.id }
    ResultPath: $.last
    Retry: *retry
    Catch: *abandon
    Next: Done

  SurveyFiles:
    Type: Map
    ItemReader: *files
    ItemSelector: { task: surveyFile, id.$: $.id, files.$: $$.Map.Item.Value.files }
    MaxConcurrency: 20
    ToleratedFailurePercentage: 100
    ItemProcessor:
      ProcessorConfig: *children
      StartAt: SurveyGroup
      States:
        SurveyGroup:
          Type: Task
          Resource: ${BatchFunction}
          ResultPath: $.files
          Retry: [*throttled]
          Catch: [{ ErrorEquals: [States.ALL], ResultPath: $.error, Next: SurveyRest }]
          Next: SurveyRest
        SurveyRest:
          Type: Map
          ItemsPath: $.files
          ItemSelector: *alone
          MaxConcurrency: 1
          ItemProcessor:
            StartAt: SurveyFile
            States:
              SurveyFile:
                Type: Task
                Resource: ${BatchFunction}
                Retry: *retry
                Catch: [{ ErrorEquals: [States.ALL], Next: SurveyFileCrashed }]
                End: true
              SurveyFileCrashed: { Type: Pass, Result: {}, End: true }
          End: true
    ResultWriter: *results
    ResultPath: $.last
    Retry: *reread
    Catch:
      - { ErrorEquals: [States.ResultWriterFailed], ResultPath: $.last, Next: AgreeTypes }
      - *anyError
    Next: AgreeTypes

  AgreeTypes:
    Type: Task
    Resource: ${BatchFunction}
    Parameters: { task: agreeTypes, id.$: $.id }
    ResultPath: $.last
    Retry: *retry
    Catch: *abandon
    Next: HasLargeFiles

  MakeParts:
    Type: Map
    ItemReader: *files
    ItemSelector: { task: makePart, id.$: $.id, files.$: $$.Map.Item.Value.files }
    MaxConcurrency: 20
    ToleratedFailurePercentage: 100
    ItemProcessor:
      ProcessorConfig: *children
      StartAt: PartGroup
      States:
        PartGroup:
          Type: Task
          Resource: ${BatchFunction}
          ResultPath: $.files
          Retry: [*throttled]
          Catch: [{ ErrorEquals: [States.ALL], ResultPath: $.error, Next: PartRest }]
          Next: PartRest
        PartRest:
          Type: Map
          ItemsPath: $.files
          ItemSelector: *alone
          MaxConcurrency: 1
          ItemProcessor:
            StartAt: MakePart
            States:
              MakePart:
                Type: Task
                Resource: ${BatchFunction}
                Retry: *retry
                Catch: [{ ErrorEquals: [States.ALL], Next: MakePartCrashed }]
                End: true
              MakePartCrashed: { Type: Pass, Result: {}, End: true }
          End: true
    ResultWriter: *results
    ResultPath: $.last
    Retry: *reread
    Catch:
      - { ErrorEquals: [States.ResultWriterFailed], ResultPath: $.last, Next: HasLargeParts }
      - *anyError
    Next: HasLargeParts

  Combine:
    Type: Task
    Resource: ${BatchFunction}
    Parameters: { task: combine, id.$: $.id }
    ResultPath: $.last
    Retry: *retry
    Catch: *abandon
    Next: Done

  # What is too large for one function goes through rounds of parts before its stage, until none is due.
  NextRound:
    Type: Task
    Resource: ${BatchFunction}
    Parameters: { task: nextRound, id.$: $.id, plan.$: $.plan }
    ResultPath: $.plan
    Retry: *retry
    Catch: *abandon
    Next: Mode

  RunParts:
    Type: Map
    ItemReader:
      Resource: arn:aws:states:::s3:getObject
      ReaderConfig: { InputType: JSON }
      Parameters: { Bucket: "${Bucket}", Key.$: $.plan.due }
    ItemSelector: { task: runPart, id.$: $.id, part.$: $$.Map.Item.Value }
    MaxConcurrency: 20
    ToleratedFailurePercentage: 100
    ItemProcessor:
      ProcessorConfig: *children
      StartAt: RunPart
      States:
        RunPart:
          Type: Task
          Resource: ${BatchFunction}
          Retry: *retry
          Catch: [{ ErrorEquals: [States.ALL], Next: RunPartCrashed }]
          End: true
        RunPartCrashed: { Type: Pass, Result: {}, End: true }
    ResultWriter: *results
    ResultPath: $.last
    Retry: *reread
    Catch:
      - { ErrorEquals: [States.ResultWriterFailed], ResultPath: $.last, Next: NextRound }
      - *anyError
    Next: NextRound

  Done: { Type: Succeed }

  Abandon:
    Type: Task
    Resource: ${BatchFunction}
    Parameters: { task: abandon, id.$: $.id }
    ResultPath: $.last
    Retry: *retry
    Next: Stopped

  Stopped: { Type: Fail, Error: Sluice.JobStopped, Cause: A stage failed on every attempt }
