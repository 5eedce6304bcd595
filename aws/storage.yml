Resources:
  Bucket:
    Type: AWS::S3::Bucket
    # A bucket left by a first deploy that failed would block the next with its name.
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    # S3 checks that it may write to the queue as it makes the bucket.
    DependsOn: UploadQueuePolicy
    Properties:
      BucketName: &bucketName { "Fn::Sub": "${AWS::StackName}-${AWS::AccountId}-${AWS::Region}" }
      VersioningConfiguration: { Status: Enabled }
      OwnershipControls:
        Rules: [{ ObjectOwnership: BucketOwnerEnforced }]
      PublicAccessBlockConfiguration:
        BlockPublicAcls: true
        BlockPublicPolicy: true
        IgnorePublicAcls: true
        RestrictPublicBuckets: true
      BucketEncryption:
        ServerSideEncryptionConfiguration: [{ ServerSideEncryptionByDefault: { SSEAlgorithm: AES256 } }]
      LifecycleConfiguration:
        Rules:
          # Longer than a message can wait in the dead-letter queue, so a redrive still finds its version.
          - Id: old-versions
            Status: Enabled
            NoncurrentVersionExpiration: { NoncurrentDays: 30 }
            ExpiredObjectDeleteMarker: true
          - Id: abandoned-uploads
            Status: Enabled
            AbortIncompleteMultipartUpload: { DaysAfterInitiation: 2 }
          - Id: state
            Status: Enabled
            Prefix: state/
            NoncurrentVersionExpiration: { NoncurrentDays: 1 }
          - Id: work
            Status: Enabled
            Prefix: work/
            ExpirationInDays: 7
            NoncurrentVersionExpiration: { NoncurrentDays: 1 }
      NotificationConfiguration:
        QueueConfigurations:
          - Event: s3:ObjectCreated:*
            Queue: { "Fn::GetAtt": [UploadQueue, Arn] }
            Filter:
              S3Key:
                Rules: [{ Name: prefix, Value: inbox/ }]

  BucketPolicy:
    Type: AWS::S3::BucketPolicy
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      Bucket: { Ref: Bucket }
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Sid: TlsOnly
            Effect: Deny
            Principal: "*"
            Action: s3:*
            Resource: [{ "Fn::GetAtt": [Bucket, Arn] }, { "Fn::Sub": "${Bucket.Arn}/*" }]
            Condition: { Bool: { aws:SecureTransport: "false" } }

  UploadQueue:
    Type: AWS::SQS::Queue
    Properties:
      QueueName: { "Fn::Sub": "${AWS::StackName}-uploads" }
      SqsManagedSseEnabled: true
      # Six times the function's timeout.
      VisibilityTimeout: 5400
      # A week, which leaves a dead letter another week: its age counts from when it was first sent.
      MessageRetentionPeriod: 604800
      RedrivePolicy:
        # The sweep function stores a report, and passes the message on to the dead-letter queue.
        deadLetterTargetArn: { "Fn::GetAtt": [SweepQueue, Arn] }
        maxReceiveCount: 5

  DeadLetterQueue:
    Type: AWS::SQS::Queue
    Properties:
      QueueName: { "Fn::Sub": "${AWS::StackName}-dead-letters" }
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600

  UploadQueuePolicy:
    Type: AWS::SQS::QueuePolicy
    Properties:
      Queues: [{ Ref: UploadQueue }]
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Principal: { Service: s3.amazonaws.com }
            Action: sqs:SendMessage
            Resource: { "Fn::GetAtt": [UploadQueue, Arn] }
            Condition:
              # By name: a reference to the bucket would make a cycle.
              ArnEquals:
                aws:SourceArn: { "Fn::Sub": ["arn:${AWS::Partition}:s3:::${Name}", { Name: *bucketName }] }
              StringEquals:
                aws:SourceAccount: { Ref: "AWS::AccountId" }

Outputs:
  BucketName:
    Value: { Ref: Bucket }
  UploadQueueArn:
    Value: { "Fn::GetAtt": [UploadQueue, Arn] }
  DeadLetterQueueArn:
    Value: { "Fn::GetAtt": [DeadLetterQueue, Arn] }
