# A role for each function, and one for the state machine. None may delete under data/ or inbox/, apart from a smoke
# test's own files. Listing is not narrowed to prefixes: without it S3 answers 403, not 404, for a key that is missing.
Resources:
  UploadRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{ Effect: Allow, Principal: { Service: lambda.amazonaws.com }, Action: sts:AssumeRole }]
      Policies:
        - PolicyName: sluice
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: [logs:CreateLogStream, logs:PutLogEvents]
                Resource: { "Fn::GetAtt": [UploadLogGroup, Arn] }
              - Effect: Allow
                Action: [s3:ListBucket]
                Resource: { "Fn::GetAtt": [Bucket, Arn] }
              - Effect: Allow
                Action: [s3:GetObject, s3:GetObjectVersion]
                Resource: { "Fn::Sub": "${Bucket.Arn}/inbox/*" }
              - Effect: Allow
                Action: [s3:GetObject]
                Resource:
                  - { "Fn::Sub": "${Bucket.Arn}/recipes/*" }
                  - { "Fn::Sub": "${Bucket.Arn}/data/*" }
              - Effect: Allow
                Action: [s3:GetObject, s3:PutObject]
                Resource:
                  - { "Fn::Sub": "${Bucket.Arn}/state/uploads/*" }
                  - { "Fn::Sub": "${Bucket.Arn}/runs/*" }
              - Effect: Allow
                Action: [s3:GetObject, s3:PutObject, s3:AbortMultipartUpload, s3:DeleteObject]
                Resource: { "Fn::Sub": "${Bucket.Arn}/outbox/*" }
              # An upload that is too large for one function becomes a job.
              - Effect: Allow
                Action: [s3:PutObject]
                Resource: { "Fn::Sub": "${Bucket.Arn}/work/upload-*/job.json" }
              - Effect: Allow
                Action: [states:StartExecution]
                Resource: { Ref: BatchStateMachine }
              - Effect: Allow
                Action: [sqs:ReceiveMessage, sqs:DeleteMessage, sqs:GetQueueAttributes, sqs:ChangeMessageVisibility]
                Resource: { "Fn::GetAtt": [UploadQueue, Arn] }
              - Effect: Allow
                Action: [events:PutEvents]
                Resource:
                  { "Fn::Sub": "arn:${AWS::Partition}:events:${AWS::Region}:${AWS::AccountId}:event-bus/default" }

  HttpRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{ Effect: Allow, Principal: { Service: lambda.amazonaws.com }, Action: sts:AssumeRole }]
      Policies:
        - PolicyName: sluice
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: [logs:CreateLogStream, logs:PutLogEvents]
                Resource: { "Fn::GetAtt": [HttpLogGroup, Arn] }
              - Effect: Allow
                Action: [s3:ListBucket]
                Resource: { "Fn::GetAtt": [Bucket, Arn] }
              - Effect: Allow
                Action: [s3:GetObject, s3:PutObject, s3:DeleteObject]
                Resource: { "Fn::Sub": "${Bucket.Arn}/recipes/*" }
              # A presigned upload acts with its signer's rights.
              - Effect: Allow
                Action: [s3:GetObject, s3:PutObject]
                Resource:
                  - { "Fn::Sub": "${Bucket.Arn}/inbox/*" }
                  - { "Fn::Sub": "${Bucket.Arn}/data/*" }
              - Effect: Allow
                Action: [s3:GetObject]
                Resource: { "Fn::Sub": "${Bucket.Arn}/outbox/*" }
              # Cancelling a job frees its files.
              - Effect: Allow
                Action: [s3:GetObject, s3:PutObject]
                Resource: { "Fn::Sub": "${Bucket.Arn}/state/taken/*" }
              - Effect: Allow
                Action: [s3:GetObject, s3:PutObject, s3:AbortMultipartUpload, s3:DeleteObject]
                Resource:
                  - { "Fn::Sub": "${Bucket.Arn}/jobs/*" }
                  - { "Fn::Sub": "${Bucket.Arn}/work/*" }
                  - { "Fn::Sub": "${Bucket.Arn}/runs/*" }
                  - { "Fn::Sub": "${Bucket.Arn}/state/uploads/*" }
              - Effect: Allow
                Action: [s3:DeleteObject]
                Resource:
                  - { "Fn::Sub": "${Bucket.Arn}/inbox/sluice-smoke-*" }
                  - { "Fn::Sub": "${Bucket.Arn}/outbox/sluice-smoke-*" }
                  - { "Fn::Sub": "${Bucket.Arn}/data/sluice-smoke-*" }
              - Effect: Allow
                Action: [sqs:SendMessage]
                Resource: { "Fn::GetAtt": [UploadQueue, Arn] }
              - Effect: Allow
                Action: [states:StopExecution]
                Resource:
                  {
                    "Fn::Sub": "arn:${AWS::Partition}:states:${AWS::Region}:${AWS::AccountId}:execution:${AWS::StackName}-batch:*",
                  }
              - Effect: Allow
                Action: [states:StartExecution]
                Resource: { Ref: BatchStateMachine }
              - Effect: Allow
                Action: [events:PutEvents]
                Resource:
                  { "Fn::Sub": "arn:${AWS::Partition}:events:${AWS::Region}:${AWS::AccountId}:event-bus/default" }

  ScheduleRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{ Effect: Allow, Principal: { Service: lambda.amazonaws.com }, Action: sts:AssumeRole }]
      Policies:
        - PolicyName: sluice
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: [logs:CreateLogStream, logs:PutLogEvents]
                Resource: { "Fn::GetAtt": [ScheduleLogGroup, Arn] }
              - Effect: Allow
                Action: [s3:ListBucket]
                Resource: { "Fn::GetAtt": [Bucket, Arn] }
              - Effect: Allow
                Action: [s3:GetObject]
                Resource: { "Fn::Sub": "${Bucket.Arn}/recipes/*" }
              - Effect: Allow
                Action: [s3:GetObject, s3:PutObject]
                Resource:
                  - { "Fn::Sub": "${Bucket.Arn}/state/schedules.json" }
                  - { "Fn::Sub": "${Bucket.Arn}/work/*/job.json" }
              - Effect: Allow
                Action: [s3:PutObject]
                Resource:
                  - { "Fn::Sub": "${Bucket.Arn}/runs/jobs/*" }
                  - { "Fn::Sub": "${Bucket.Arn}/work/_running/*" }
              - Effect: Allow
                Action: [states:StartExecution]
                Resource: { Ref: BatchStateMachine }

  BatchRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{ Effect: Allow, Principal: { Service: lambda.amazonaws.com }, Action: sts:AssumeRole }]
      Policies:
        - PolicyName: sluice
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: [logs:CreateLogStream, logs:PutLogEvents]
                Resource: { "Fn::GetAtt": [BatchLogGroup, Arn] }
              - Effect: Allow
                Action: [s3:ListBucket]
                Resource: { "Fn::GetAtt": [Bucket, Arn] }
              - Effect: Allow
                Action: [s3:GetObject, s3:GetObjectVersion]
                Resource:
                  - { "Fn::Sub": "${Bucket.Arn}/data/*" }
                  - { "Fn::Sub": "${Bucket.Arn}/inbox/*" }
              - Effect: Allow
                Action: [s3:GetObject, s3:PutObject]
                Resource: { "Fn::Sub": "${Bucket.Arn}/state/uploads/*" }
              - Effect: Allow
                Action: [s3:GetObject, s3:PutObject, s3:AbortMultipartUpload]
                Resource:
                  - { "Fn::Sub": "${Bucket.Arn}/work/*" }
                  - { "Fn::Sub": "${Bucket.Arn}/state/taken/*" }
                  - { "Fn::Sub": "${Bucket.Arn}/runs/*" }
              - Effect: Allow
                Action: [s3:DeleteObject]
                Resource: { "Fn::Sub": "${Bucket.Arn}/work/_running/*" }
              - Effect: Allow
                Action: [s3:GetObject, s3:PutObject, s3:AbortMultipartUpload, s3:DeleteObject]
                Resource:
                  - { "Fn::Sub": "${Bucket.Arn}/jobs/*" }
                  - { "Fn::Sub": "${Bucket.Arn}/outbox/*" }
              - Effect: Allow
                Action: [events:PutEvents]
                Resource:
                  { "Fn::Sub": "arn:${AWS::Partition}:events:${AWS::Region}:${AWS::AccountId}:event-bus/default" }

  SweepRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{ Effect: Allow, Principal: { Service: lambda.amazonaws.com }, Action: sts:AssumeRole }]
      Policies:
        - PolicyName: sluice
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: [logs:CreateLogStream, logs:PutLogEvents]
                Resource: { "Fn::GetAtt": [SweepLogGroup, Arn] }
              - Effect: Allow
                Action: [s3:ListBucket]
                Resource: { "Fn::GetAtt": [Bucket, Arn] }
              - Effect: Allow
                Action: [s3:GetObject]
                Resource:
                  - { "Fn::Sub": "${Bucket.Arn}/inbox/*" }
                  - { "Fn::Sub": "${Bucket.Arn}/work/*/job.json" }
              - Effect: Allow
                Action: [s3:GetObject, s3:PutObject]
                Resource:
                  - { "Fn::Sub": "${Bucket.Arn}/state/uploads/*" }
                  - { "Fn::Sub": "${Bucket.Arn}/state/taken/*" }
                  - { "Fn::Sub": "${Bucket.Arn}/runs/*" }
              - Effect: Allow
                Action: [s3:DeleteObject]
                Resource: { "Fn::Sub": "${Bucket.Arn}/work/_running/*" }
              - Effect: Allow
                Action: [s3:GetObject, s3:PutObject, s3:DeleteObject]
                Resource:
                  - { "Fn::Sub": "${Bucket.Arn}/outbox/*" }
                  - { "Fn::Sub": "${Bucket.Arn}/jobs/*" }
              - Effect: Allow
                Action: [sqs:ReceiveMessage, sqs:DeleteMessage, sqs:GetQueueAttributes]
                Resource: { "Fn::GetAtt": [SweepQueue, Arn] }
              - Effect: Allow
                Action: [sqs:SendMessage]
                Resource: { "Fn::GetAtt": [DeadLetterQueue, Arn] }
              - Effect: Allow
                Action: [events:PutEvents]
                Resource:
                  { "Fn::Sub": "arn:${AWS::Partition}:events:${AWS::Region}:${AWS::AccountId}:event-bus/default" }

  StateMachineRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{ Effect: Allow, Principal: { Service: states.amazonaws.com }, Action: sts:AssumeRole }]
      Policies:
        - PolicyName: sluice
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: [lambda:InvokeFunction]
                Resource: { "Fn::GetAtt": [BatchLambdaFunction, Arn] }
              - Effect: Allow
                Action: [s3:GetObject]
                Resource:
                  - { "Fn::Sub": "${Bucket.Arn}/work/*/groups.json" }
                  - { "Fn::Sub": "${Bucket.Arn}/work/*/files.json" }
                  - { "Fn::Sub": "${Bucket.Arn}/work/*/rounds/*" }
              - Effect: Allow
                Action: [s3:GetObject, s3:PutObject, s3:ListMultipartUploadParts, s3:AbortMultipartUpload]
                Resource: { "Fn::Sub": "${Bucket.Arn}/work/*/maps/*" }
              # A Distributed Map runs its items as executions. The ARNs are spelled out to avoid a cycle.
              - Effect: Allow
                Action: [states:StartExecution]
                Resource:
                  {
                    "Fn::Sub": "arn:${AWS::Partition}:states:${AWS::Region}:${AWS::AccountId}:stateMachine:${AWS::StackName}-batch",
                  }
              - Effect: Allow
                Action: [states:DescribeExecution, states:StopExecution, states:RedriveExecution]
                Resource:
                  - {
                      "Fn::Sub": "arn:${AWS::Partition}:states:${AWS::Region}:${AWS::AccountId}:execution:${AWS::StackName}-batch:*",
                    }
                  - {
                      "Fn::Sub": "arn:${AWS::Partition}:states:${AWS::Region}:${AWS::AccountId}:execution:${AWS::StackName}-batch/*",
                    }
