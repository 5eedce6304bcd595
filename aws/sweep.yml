# Work that ends without a report comes to this queue, and the sweep function gives it one.
Resources:
  SweepQueue:
    Type: AWS::SQS::Queue
    Properties:
      QueueName: { "Fn::Sub": "${AWS::StackName}-sweep" }
      SqsManagedSseEnabled: true
      VisibilityTimeout: 360
      MessageRetentionPeriod: 1209600
      # Six hours of tries. A dead letter is kept even if its report can never be stored.
      RedrivePolicy:
        deadLetterTargetArn: { "Fn::GetAtt": [DeadLetterQueue, Arn] }
        maxReceiveCount: 60

  # An execution that times out or is aborted runs no further state.
  EndedJobRule:
    Type: AWS::Events::Rule
    Properties:
      EventPattern:
        source: [aws.states]
        detail-type: [Step Functions Execution Status Change]
        detail:
          stateMachineArn: [{ Ref: BatchStateMachine }]
          status: [FAILED, TIMED_OUT, ABORTED]
      Targets: [{ Id: sweep, Arn: { "Fn::GetAtt": [SweepQueue, Arn] } }]

  SweepQueuePolicy:
    Type: AWS::SQS::QueuePolicy
    Properties:
      Queues: [{ Ref: SweepQueue }]
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Principal: { Service: events.amazonaws.com }
            Action: sqs:SendMessage
            Resource: { "Fn::GetAtt": [SweepQueue, Arn] }
            Condition:
              ArnEquals:
                aws:SourceArn: { "Fn::GetAtt": [EndedJobRule, Arn] }
