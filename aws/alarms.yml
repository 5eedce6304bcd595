Resources:
  AlarmTopic:
    Type: AWS::SNS::Topic

  DeadLetterAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: An upload failed on every attempt. Mend the cause, then redrive the dead-letter queue.
      Namespace: AWS/SQS
      MetricName: ApproximateNumberOfMessagesVisible
      Dimensions: [{ Name: QueueName, Value: { "Fn::GetAtt": [DeadLetterQueue, QueueName] } }]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching
      AlarmActions: [{ Ref: AlarmTopic }]

  StoppedJobAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A stage of a job failed on every attempt.
      Namespace: AWS/States
      MetricName: ExecutionsFailed
      Dimensions: [{ Name: StateMachineArn, Value: { Ref: BatchStateMachine } }]
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching
      AlarmActions: [{ Ref: AlarmTopic }]

  ScheduleAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: Schedule ticks have been failing for a quarter of an hour.
      Namespace: AWS/Lambda
      MetricName: Errors
      Dimensions: [{ Name: FunctionName, Value: { Ref: ScheduleLambdaFunction } }]
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 3
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching
      AlarmActions: [{ Ref: AlarmTopic }]

  EndedJobAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A job's execution timed out or was aborted.
      Metrics:
        - { Id: total, Expression: SUM(METRICS()) }
        - Id: timedOut
          ReturnData: false
          MetricStat:
            Metric:
              Namespace: AWS/States
              MetricName: ExecutionsTimedOut
              Dimensions: [{ Name: StateMachineArn, Value: { Ref: BatchStateMachine } }]
            Period: 300
            Stat: Sum
        - Id: aborted
          ReturnData: false
          MetricStat:
            Metric:
              Namespace: AWS/States
              MetricName: ExecutionsAborted
              Dimensions: [{ Name: StateMachineArn, Value: { Ref: BatchStateMachine } }]
            Period: 300
            Stat: Sum
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching
      AlarmActions: [{ Ref: AlarmTopic }]

  AbsentTickAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: No schedule tick has run for a quarter of an hour.
      Namespace: AWS/Lambda
      MetricName: Invocations
      Dimensions: [{ Name: FunctionName, Value: { Ref: ScheduleLambdaFunction } }]
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 3
      ComparisonOperator: LessThanThreshold
      Threshold: 1
      TreatMissingData: breaching
      AlarmActions: [{ Ref: AlarmTopic }]

  ApiErrorAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: The API answered with a 5xx status. The http function's log has the request.
      Namespace: AWS/ApiGateway
      MetricName: 5xx
      Dimensions: [{ Name: ApiId, Value: { Ref: HttpApi } }]
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching
      AlarmActions: [{ Ref: AlarmTopic }]

  ThrottleAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: Lambda is refusing invocations. Raise the account's or the function's concurrency.
      Metrics:
        - { Id: total, Expression: SUM(METRICS()) }
        - Id: upload
          ReturnData: false
          MetricStat:
            Metric:
              Namespace: AWS/Lambda
              MetricName: Throttles
              Dimensions: [{ Name: FunctionName, Value: { Ref: UploadLambdaFunction } }]
            Period: 300
            Stat: Sum
        - Id: http
          ReturnData: false
          MetricStat:
            Metric:
              Namespace: AWS/Lambda
              MetricName: Throttles
              Dimensions: [{ Name: FunctionName, Value: { Ref: HttpLambdaFunction } }]
            Period: 300
            Stat: Sum
        - Id: schedule
          ReturnData: false
          MetricStat:
            Metric:
              Namespace: AWS/Lambda
              MetricName: Throttles
              Dimensions: [{ Name: FunctionName, Value: { Ref: ScheduleLambdaFunction } }]
            Period: 300
            Stat: Sum
        - Id: batch
          ReturnData: false
          MetricStat:
            Metric:
              Namespace: AWS/Lambda
              MetricName: Throttles
              Dimensions: [{ Name: FunctionName, Value: { Ref: BatchLambdaFunction } }]
            Period: 300
            Stat: Sum
        - Id: sweep
          ReturnData: false
          MetricStat:
            Metric:
              Namespace: AWS/Lambda
              MetricName: Throttles
              Dimensions: [{ Name: FunctionName, Value: { Ref: SweepLambdaFunction } }]
            Period: 300
            Stat: Sum
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching
      AlarmActions: [{ Ref: AlarmTopic }]

  QueueAgeAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: An upload has waited for over an hour.
      Namespace: AWS/SQS
      MetricName: ApproximateAgeOfOldestMessage
      Dimensions: [{ Name: QueueName, Value: { "Fn::GetAtt": [UploadQueue, QueueName] } }]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 3600
      TreatMissingData: notBreaching
      AlarmActions: [{ Ref: AlarmTopic }]

  SweepAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: The report of a failed upload or job cannot be stored.
      Namespace: AWS/SQS
      MetricName: ApproximateNumberOfMessagesNotVisible
      Dimensions: [{ Name: QueueName, Value: { "Fn::GetAtt": [SweepQueue, QueueName] } }]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 4
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching
      AlarmActions: [{ Ref: AlarmTopic }]

Outputs:
  AlarmTopicArn:
    Value: { Ref: AlarmTopic }
