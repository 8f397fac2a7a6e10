AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: Frontdesk, a company's help desk as one chat. After deploying, run `frontdesk publish`.

Parameters:
  SenderAddress:
    Type: String
    Default: ""
    AllowedPattern: "^([A-Za-z0-9._%+-]+@[A-Za-z0-9.-]+)?$"
    ConstraintDescription: must be empty, or a bare ASCII address such as desk@example.com
    Description: An address at a domain that is verified in SES, with DKIM. It also sends Cognito's invitations. Empty sends no mail.
  TavilyApiKey:
    Type: String
    # Not empty, because `sam deploy --guided` insists on an answer for a hidden parameter.
    Default: none
    MinLength: 1
    NoEcho: true
    Description: For the IT agent's web search; kept in Secrets Manager. The word none turns it off.
  AlarmEmail:
    Type: String
    Default: ""
    Description: Where alarms go. Empty subscribes no one to the alarm topic.
  DailySpendAlarmUsd:
    Type: Number
    Default: 50
    MinValue: 0
    Description: Alarm when a day's model calls cost more, at the prices in frontdesk.toml.
  EmailTriage:
    Type: String
    Default: "false"
    AllowedValues: ["false", "true"]
    Description: Whether to create the triage function and the bucket for incoming mail.
  TriageAddress:
    Type: String
    Default: ""
    Description: With EmailTriage, the address that SES receives for the desk, at a subdomain of its own. Empty creates no receipt rule.
  TriageRuleSet:
    Type: String
    Default: ""
    Description: With TriageAddress, the receipt rule set that is already active. Empty creates one.
  Channels:
    Type: String
    Default: "false"
    AllowedValues: ["false", "true"]
    Description: Whether to create the function for Slack and Teams. It reads the secret STACK/channels.
  GoogleSignIn:
    Type: String
    Default: "false"
    AllowedValues: ["false", "true"]
    Description: Whether the Cognito pool's page offers Google. Add that provider to the pool first.
  OidcIssuer:
    Type: String
    Default: ""
    Description: Your own OpenID Connect issuer, exactly as its tokens give it. Empty creates a Cognito pool.
  OidcClientId:
    Type: String
    Default: ""
    Description: With your own issuer, the id of a public client that uses PKCE.
  OidcAudience:
    Type: String
    Default: ""
    Description: With your own issuer, an audience to accept besides the client id.
  OidcOrigin:
    Type: String
    Default: ""
    Description: With your own issuer, the origin of its token endpoint, if that is not the issuer's.
  OidcScopes:
    Type: String
    Default: openid email profile offline_access
    Description: With your own issuer, the scopes that the page asks for.
  OidcGroupsClaim:
    Type: String
    Default: groups
    MinLength: 1
    Description: With your own issuer, the claim that lists a user's groups.
  StaffGroup:
    Type: String
    Default: staff
    MinLength: 1
    Description: The group whose members work the tickets.
  Architecture:
    Type: String
    Default: arm64
    AllowedValues: [arm64, x86_64]
    Description: Must be the one that `sam build` built for.
  StageName:
    Type: String
    Default: $default
    AllowedPattern: "^(\\$default|[A-Za-z0-9_-]+)$"
    Description: Any stage but $default becomes the first part of every path.
  RequestsPerSecond:
    Type: Number
    Default: 100
    MinValue: 1
    Description: The API's throttle for each route, steady and in a burst.
  AgentConcurrency:
    Type: Number
    Default: 10
    MinValue: 2
    MaxValue: 1000
    Description: The most conversations that one agent works on at once.
  LogRetentionDays:
    Type: Number
    Default: 30
    AllowedValues: [1, 3, 5, 7, 14, 30, 60, 90, 120, 150, 180, 365, 400, 545, 731, 1827, 3653]
    Description: How long logs are kept.
  OtlpEndpoint:
    Type: String
    Default: ""
    Description: An OTLP/HTTP collector for traces, such as https://otel.example.com. Empty exports none.

Rules:
  AnIssuerNeedsAClient:
    RuleCondition: !Not [!Equals [!Ref OidcIssuer, ""]]
    Assertions:
      - Assert: !Not [!Equals [!Ref OidcClientId, ""]]
        AssertDescription: OidcIssuer needs OidcClientId
  AnAddressNeedsTriage:
    RuleCondition: !Not [!Equals [!Ref TriageAddress, ""]]
    Assertions:
      - Assert: !Equals [!Ref EmailTriage, "true"]
        AssertDescription: TriageAddress needs EmailTriage to be true

Conditions:
  UsesCognito: !Equals [!Ref OidcIssuer, ""]
  UsesGoogle: !Equals [!Ref GoogleSignIn, "true"]
  OnDefaultStage: !Equals [!Ref StageName, $default]
  HasAudience: !Not [!Equals [!Ref OidcAudience, ""]]
  HasSender: !Not [!Equals [!Ref SenderAddress, ""]]
  HasTavily: !Not [!Equals [!Ref TavilyApiKey, none]]
  HasAlarmEmail: !Not [!Equals [!Ref AlarmEmail, ""]]
  HasOtlp: !Not [!Equals [!Ref OtlpEndpoint, ""]]
  HasChannels: !Equals [!Ref Channels, "true"]
  HasTriage: !Equals [!Ref EmailTriage, "true"]
  ReceivesMail: !And [!Condition HasTriage, !Not [!Equals [!Ref TriageAddress, ""]]]
  NeedsRuleSet: !And [!Condition ReceivesMail, !Equals [!Ref TriageRuleSet, ""]]

Globals:
  Function:
    CodeUri: functions
    Handler: bootstrap
    Runtime: provided.al2023
    Architectures: [!Ref Architecture]
    MemorySize: 512
    Timeout: 150
    LoggingConfig:
      LogGroup: !Ref Logs
    Environment:
      Variables:
        FRONTDESK_SERVICE: !Ref AWS::StackName
        FRONTDESK_BUCKET: !Ref BundleBucket
        FRONTDESK_FILES_BUCKET: !Ref FilesBucket
        FRONTDESK_CONVERSATIONS_TABLE: !Ref Conversations
        FRONTDESK_TICKETS_TABLE: !Ref Tickets
        FRONTDESK_BOOKINGS_TABLE: !Ref Bookings
        FRONTDESK_ROUTER_QUEUE: !Ref RouterQueue
        FRONTDESK_FAQ_QUEUE: !Ref FaqQueue
        FRONTDESK_TICKET_QUEUE: !Ref TicketQueue
        FRONTDESK_IT_QUEUE: !Ref ItQueue
        FRONTDESK_BOOKING_QUEUE: !Ref BookingQueue
        FRONTDESK_CUSTOM_QUEUE: !Ref CustomQueue
        FRONTDESK_MAIL_QUEUE: !Ref MailQueue
        FRONTDESK_CHANNEL_QUEUE: !If [HasChannels, !Ref ChannelQueue, ""]
        OTEL_EXPORTER_OTLP_ENDPOINT: !If [HasOtlp, !Ref OtlpEndpoint, !Ref "AWS::NoValue"]
        # Declared so that `sam local invoke --env-vars` can point it at an emulator.
        FRONTDESK_AWS_ENDPOINT: ""

Resources:
  # ---------- Data. All of it outlives the stack. ----------

  Conversations:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions: [{AttributeName: pk, AttributeType: S}, {AttributeName: sk, AttributeType: S}]
      KeySchema: [{AttributeName: pk, KeyType: HASH}, {AttributeName: sk, KeyType: RANGE}]
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}
      SSESpecification: {SSEEnabled: true}
      TimeToLiveSpecification: {AttributeName: expires_at, Enabled: true}
      StreamSpecification: {StreamViewType: NEW_IMAGE}

  Tickets:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions: [{AttributeName: pk, AttributeType: S}, {AttributeName: sk, AttributeType: S}]
      KeySchema: [{AttributeName: pk, KeyType: HASH}, {AttributeName: sk, KeyType: RANGE}]
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}
      SSESpecification: {SSEEnabled: true}

  Bookings:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions: [{AttributeName: pk, AttributeType: S}, {AttributeName: sk, AttributeType: S}]
      KeySchema: [{AttributeName: pk, KeyType: HASH}, {AttributeName: sk, KeyType: RANGE}]
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}
      SSESpecification: {SSEEnabled: true}

  BundleBucket:
    Type: AWS::S3::Bucket
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BucketEncryption:
        ServerSideEncryptionConfiguration:
          - ServerSideEncryptionByDefault: {SSEAlgorithm: AES256}
      PublicAccessBlockConfiguration:
        BlockPublicAcls: true
        BlockPublicPolicy: true
        IgnorePublicAcls: true
        RestrictPublicBuckets: true

  FilesBucket:
    Type: AWS::S3::Bucket
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      # A signed link is the permission, so the page may be on any domain.
      CorsConfiguration:
        CorsRules: [{AllowedMethods: [GET, PUT], AllowedOrigins: ["*"], AllowedHeaders: ["*"], MaxAge: 3600}]
      BucketEncryption:
        ServerSideEncryptionConfiguration:
          - ServerSideEncryptionByDefault: {SSEAlgorithm: AES256}
      PublicAccessBlockConfiguration:
        BlockPublicAcls: true
        BlockPublicPolicy: true
        IgnorePublicAcls: true
        RestrictPublicBuckets: true

  # ---------- Sign-in ----------

  # Records belong to the pool's user ids, so it is kept as long as they are.
  UserPool:
    Type: AWS::Cognito::UserPool
    Condition: UsesCognito
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      UserPoolName: !Ref AWS::StackName
      # The form of the issuer that the authorizer and the page are given below.
      IssuerConfiguration: {Type: ORIGINAL}
      AdminCreateUserConfig:
        AllowAdminCreateUserOnly: true
        InviteMessageTemplate:
          EmailSubject: Your help desk account / Tài khoản bộ phận hỗ trợ của bạn
          EmailMessage: !Sub
            - >-
              <p>Sign in to the help desk here. / Đăng nhập trang hỗ trợ tại đây.<br><a href="${Url}">${Url}</a></p>
              <p>User name / Tên đăng nhập: {username}</p>
              <p>Temporary password / Mật khẩu tạm thời: {####}</p>
            - Url: !If [OnDefaultStage, !Sub "${Api.ApiEndpoint}/", !Sub "${Api.ApiEndpoint}/${StageName}/"]
      # Cognito's own mail is capped at 50 a day. The address may be verified by itself or by its domain.
      EmailConfiguration: !If
        - HasSender
        - EmailSendingAccount: DEVELOPER
          From: !Ref SenderAddress
          SourceArn: !Sub arn:${AWS::Partition}:ses:${AWS::Region}:${AWS::AccountId}:identity/${SenderAddress}
        - EmailSendingAccount: COGNITO_DEFAULT
      UsernameAttributes: [email]
      UsernameConfiguration: {CaseSensitive: false}
      AutoVerifiedAttributes: [email]
      UserAttributeUpdateSettings: {AttributesRequireVerificationBeforeUpdate: [email]}
      AccountRecoverySetting:
        RecoveryMechanisms: [{Name: verified_email, Priority: 1}]
      Policies:
        PasswordPolicy:
          MinimumLength: 12
          RequireLowercase: false
          RequireUppercase: false
          RequireNumbers: false
          RequireSymbols: false

  Staff:
    Type: AWS::Cognito::UserPoolGroup
    Condition: UsesCognito
    Properties:
      UserPoolId: !Ref UserPool
      GroupName: !Ref StaffGroup
      Description: Works the tickets, and answers conversations that were handed over

  SignInDomain:
    Type: AWS::Cognito::UserPoolDomain
    Condition: UsesCognito
    Properties:
      UserPoolId: !Ref UserPool
      # Version 2 shows no sign-in page until a branding resource is added.
      ManagedLoginVersion: 1
      # Must be unique in the region. The stack's id ends with a UUID.
      Domain: !Join ["-", [frontdesk, !Select [2, !Split [/, !Ref "AWS::StackId"]]]]

  # It refers to the bare Api and the function refers to it, which is why the routes are resources
  # of their own: as events of the function, they would close a circle.
  WebClient:
    Type: AWS::Cognito::UserPoolClient
    Condition: UsesCognito
    Properties:
      UserPoolId: !Ref UserPool
      GenerateSecret: false
      SupportedIdentityProviders: !If [UsesGoogle, [COGNITO, Google], [COGNITO]]
      AllowedOAuthFlowsUserPoolClient: true
      AllowedOAuthFlows: [code]
      AllowedOAuthScopes: [openid, email, profile]
      CallbackURLs:
        - !If [OnDefaultStage, !Sub "${Api.ApiEndpoint}/", !Sub "${Api.ApiEndpoint}/${StageName}/"]
      LogoutURLs:
        - !If [OnDefaultStage, !Sub "${Api.ApiEndpoint}/", !Sub "${Api.ApiEndpoint}/${StageName}/"]
      # The password flow is for an administrator's scripts: it needs AWS credentials.
      ExplicitAuthFlows: [ALLOW_ADMIN_USER_PASSWORD_AUTH, ALLOW_REFRESH_TOKEN_AUTH]
      PreventUserExistenceErrors: ENABLED

  # ---------- The HTTP API ----------

  Api:
    Type: AWS::ApiGatewayV2::Api
    Properties:
      Name: !Ref AWS::StackName
      ProtocolType: HTTP

  Stage:
    Type: AWS::ApiGatewayV2::Stage
    Properties:
      ApiId: !Ref Api
      StageName: !Ref StageName
      AutoDeploy: true
      DefaultRouteSettings:
        ThrottlingRateLimit: !Ref RequestsPerSecond
        ThrottlingBurstLimit: !Ref RequestsPerSecond

  Authorizer:
    Type: AWS::ApiGatewayV2::Authorizer
    Properties:
      ApiId: !Ref Api
      Name: jwt
      AuthorizerType: JWT
      IdentitySource: [$request.header.Authorization]
      JwtConfiguration:
        Issuer: !If
          - UsesCognito
          - !Sub https://cognito-idp.${AWS::Region}.${AWS::URLSuffix}/${UserPool}
          - !Ref OidcIssuer
        Audience:
          - !If [UsesCognito, !Ref WebClient, !Ref OidcClientId]
          - !If [HasAudience, !Ref OidcAudience, !Ref "AWS::NoValue"]

  Integration:
    Type: AWS::ApiGatewayV2::Integration
    Properties:
      ApiId: !Ref Api
      IntegrationType: AWS_PROXY
      IntegrationUri: !GetAtt ApiFunction.Arn
      PayloadFormatVersion: "2.0"

  ApiPermission:
    Type: AWS::Lambda::Permission
    Properties:
      FunctionName: !Ref ApiFunction
      Action: lambda:InvokeFunction
      Principal: apigateway.amazonaws.com
      SourceArn: !Sub arn:${AWS::Partition}:execute-api:${AWS::Region}:${AWS::AccountId}:${Api}/*

  SignedInRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties:
      ApiId: !Ref Api
      RouteKey: ANY /v1/{proxy+}
      Target: !Sub integrations/${Integration}
      AuthorizationType: JWT
      AuthorizerId: !Ref Authorizer

  PageRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties: {ApiId: !Ref Api, RouteKey: "GET /", Target: !Sub "integrations/${Integration}"}

  AssetsRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties: {ApiId: !Ref Api, RouteKey: "GET /assets/{proxy+}", Target: !Sub "integrations/${Integration}"}

  PageSettingsRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties: {ApiId: !Ref Api, RouteKey: "GET /config.json", Target: !Sub "integrations/${Integration}"}

  HealthRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties: {ApiId: !Ref Api, RouteKey: "GET /health", Target: !Sub "integrations/${Integration}"}

  OpenApiRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties: {ApiId: !Ref Api, RouteKey: "GET /openapi.json", Target: !Sub "integrations/${Integration}"}

  # ---------- Queues ----------
  # Lambda needs a visibility timeout above the function's own. It rarely applies: the functions
  # shorten it to a 15-second lease while they work, and to a back-off when they fail.
  # High-throughput mode costs nothing, and no two groups share a deduplication id.

  RouterQueue:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      DeduplicationScope: messageGroup
      FifoThroughputLimit: perMessageGroupId
      SqsManagedSseEnabled: true
      # Within a turn's deadline, since the router takes no lease for its first 5 seconds.
      VisibilityTimeout: 65
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetterQueue.Arn, maxReceiveCount: 4}

  FaqQueue:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      DeduplicationScope: messageGroup
      FifoThroughputLimit: perMessageGroupId
      SqsManagedSseEnabled: true
      VisibilityTimeout: 180
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetterQueue.Arn, maxReceiveCount: 4}

  TicketQueue:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      DeduplicationScope: messageGroup
      FifoThroughputLimit: perMessageGroupId
      SqsManagedSseEnabled: true
      VisibilityTimeout: 180
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetterQueue.Arn, maxReceiveCount: 4}

  ItQueue:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      DeduplicationScope: messageGroup
      FifoThroughputLimit: perMessageGroupId
      SqsManagedSseEnabled: true
      VisibilityTimeout: 180
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetterQueue.Arn, maxReceiveCount: 4}

  BookingQueue:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      DeduplicationScope: messageGroup
      FifoThroughputLimit: perMessageGroupId
      SqsManagedSseEnabled: true
      VisibilityTimeout: 180
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetterQueue.Arn, maxReceiveCount: 4}

  CustomQueue:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      DeduplicationScope: messageGroup
      FifoThroughputLimit: perMessageGroupId
      SqsManagedSseEnabled: true
      VisibilityTimeout: 180
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetterQueue.Arn, maxReceiveCount: 4}

  DeadLetterQueue:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      SqsManagedSseEnabled: true
      VisibilityTimeout: 60
      MessageRetentionPeriod: 1209600

  MailQueue:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      DeduplicationScope: messageGroup
      FifoThroughputLimit: perMessageGroupId
      SqsManagedSseEnabled: true
      VisibilityTimeout: 60
      # With the back-off, a mail is tried for about an hour and a half.
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadMailQueue.Arn, maxReceiveCount: 15}

  # No function reads this one: an operator redrives it.
  DeadMailQueue:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      SqsManagedSseEnabled: true
      VisibilityTimeout: 60
      MessageRetentionPeriod: 1209600

  # ---------- What several roles may do ----------

  LogsPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: ["logs:CreateLogStream", "logs:PutLogEvents"]
            Resource: !GetAtt Logs.Arn

  WakePolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: sqs:SendMessage
            Resource:
              - !GetAtt RouterQueue.Arn
              - !GetAtt FaqQueue.Arn
              - !GetAtt TicketQueue.Arn
              - !GetAtt ItQueue.Arn
              - !GetAtt BookingQueue.Arn
              - !GetAtt CustomQueue.Arn
              - !If [HasChannels, !GetAtt ChannelQueue.Arn, !Ref "AWS::NoValue"]

  # A transaction needs no action of its own: each of its writes is authorised by itself.
  ConversationsPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: ["dynamodb:BatchGetItem", "dynamodb:Query", "dynamodb:PutItem", "dynamodb:UpdateItem", "dynamodb:DeleteItem"]
            Resource: !GetAtt Conversations.Arn

  TicketsPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: ["dynamodb:BatchGetItem", "dynamodb:Query", "dynamodb:PutItem", "dynamodb:DeleteItem"]
            Resource: !GetAtt Tickets.Arn

  BookingsPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: ["dynamodb:BatchGetItem", "dynamodb:Query", "dynamodb:PutItem", "dynamodb:DeleteItem"]
            Resource: !GetAtt Bookings.Arn

  ConfigurationPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: s3:GetObject
            Resource: !Sub ${BundleBucket.Arn}/desk.json
          # Without this, S3 reports "not published yet" as "access denied".
          - Effect: Allow
            Action: s3:ListBucket
            Resource: !GetAtt BundleBucket.Arn

  DocumentsPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: s3:GetObject
            Resource: !Sub ${BundleBucket.Arn}/index

  # Whichever model is asked is shown the user's screenshots.
  ReadFilesPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - {Effect: Allow, Action: "s3:GetObject", Resource: !Sub "${FilesBucket.Arn}/*"}
          # Without this, S3 reports a deleted file as "access denied".
          - {Effect: Allow, Action: "s3:ListBucket", Resource: !GetAtt FilesBucket.Arn}

  # The published configuration names the models and the guardrail, so this cannot. An inference
  # profile passes calls on to other regions, and a global one to a model with no region at all.
  ModelsPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: ["bedrock:InvokeModel", "bedrock:InvokeModelWithResponseStream"]
            Resource:
              - !Sub arn:${AWS::Partition}:bedrock:*::foundation-model/*
              - !Sub arn:${AWS::Partition}:bedrock:${AWS::Region}:${AWS::AccountId}:inference-profile/*
              - !Sub arn:${AWS::Partition}:bedrock:${AWS::Region}:${AWS::AccountId}:application-inference-profile/*
              - !Sub arn:${AWS::Partition}:bedrock:${AWS::Region}:${AWS::AccountId}:project/default
          - Effect: Allow
            Action: bedrock:ApplyGuardrail
            Resource:
              - !Sub arn:${AWS::Partition}:bedrock:${AWS::Region}:${AWS::AccountId}:guardrail/*
              - !Sub arn:${AWS::Partition}:bedrock:*:${AWS::AccountId}:guardrail-profile/*
          # The key of an OpenAI-compatible server.
          - Effect: Allow
            Action: secretsmanager:GetSecretValue
            Resource: !Sub arn:${AWS::Partition}:secretsmanager:${AWS::Region}:${AWS::AccountId}:secret:${AWS::StackName}/models/*

  # ---------- Functions, each with its role ----------
  # `RecursiveLoop: Allow`, because the waiting turns of a conversation form one chain of
  # invocations, which Lambda would cut at about 16. The engine's limits on hops bound it instead.

  ApiFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: api}}
    Properties:
      Role: !GetAtt ApiRole.Arn
      # A suggested reply loads the index, as the agents that search do.
      MemorySize: 1024
      Timeout: 29
      Environment:
        Variables:
          FRONTDESK_ISSUER: !If
            - UsesCognito
            - !Sub https://cognito-idp.${AWS::Region}.${AWS::URLSuffix}/${UserPool}
            - !Ref OidcIssuer
          FRONTDESK_SIGN_IN_ORIGIN: !If
            - UsesCognito
            - !Sub https://${SignInDomain}.auth.${AWS::Region}.amazoncognito.com
            - !Ref OidcOrigin
          FRONTDESK_FILES_ORIGIN: !Sub https://${FilesBucket}.s3.${AWS::Region}.${AWS::URLSuffix}
          FRONTDESK_CLIENT_ID: !If [UsesCognito, !Ref WebClient, !Ref OidcClientId]
          FRONTDESK_AUDIENCE: !If [UsesCognito, "", !Ref OidcAudience]
          FRONTDESK_SCOPES: !If [UsesCognito, openid email profile, !Ref OidcScopes]
          FRONTDESK_GROUPS_CLAIM: !If [UsesCognito, "cognito:groups", !Ref OidcGroupsClaim]
          FRONTDESK_STAFF_GROUP: !Ref StaffGroup

  ApiRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      ManagedPolicyArns:
        - !Ref LogsPolicy
        - !Ref ConfigurationPolicy
        - !Ref ConversationsPolicy
        - !Ref WakePolicy
        - !Ref TicketsPolicy
        - !Ref BookingsPolicy
        - !Ref ModelsPolicy
        - !Ref DocumentsPolicy
        - !Ref ReadFilesPolicy
      Policies:
        - PolicyName: own
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - {Effect: Allow, Action: ["s3:PutObject", "s3:DeleteObject"], Resource: !Sub "${FilesBucket.Arn}/*"}

  RouterFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: router}}
    Properties:
      Role: !GetAtt RouterRole.Arn
      Timeout: 60
      RecursiveLoop: Allow
      Environment:
        Variables:
          FRONTDESK_INBOX: !Ref RouterQueue
      Events:
        Inbox:
          Type: SQS
          Properties:
            Queue: !GetAtt RouterQueue.Arn
            BatchSize: 1
            FunctionResponseTypes: [ReportBatchItemFailures]
            ScalingConfig: {MaximumConcurrency: !Ref AgentConcurrency}

  RouterRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      ManagedPolicyArns:
        - !Ref LogsPolicy
        - !Ref ConfigurationPolicy
        - !Ref ConversationsPolicy
        - !Ref WakePolicy
        - !Ref ModelsPolicy
        - !Ref ReadFilesPolicy
      Policies:
        - PolicyName: own
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:GetQueueAttributes", "sqs:ChangeMessageVisibility"]
                Resource: !GetAtt RouterQueue.Arn

  FaqFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: faq}}
    Properties:
      Role: !GetAtt FaqRole.Arn
      MemorySize: 1024
      RecursiveLoop: Allow
      Environment:
        Variables:
          FRONTDESK_INBOX: !Ref FaqQueue
      Events:
        Inbox:
          Type: SQS
          Properties:
            Queue: !GetAtt FaqQueue.Arn
            BatchSize: 1
            FunctionResponseTypes: [ReportBatchItemFailures]
            ScalingConfig: {MaximumConcurrency: !Ref AgentConcurrency}

  FaqRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      ManagedPolicyArns:
        - !Ref LogsPolicy
        - !Ref ConfigurationPolicy
        - !Ref ConversationsPolicy
        - !Ref WakePolicy
        - !Ref ModelsPolicy
        - !Ref ReadFilesPolicy
        - !Ref DocumentsPolicy
      Policies:
        - PolicyName: own
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:GetQueueAttributes", "sqs:ChangeMessageVisibility"]
                Resource: !GetAtt FaqQueue.Arn

  TicketFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: ticket}}
    Properties:
      Role: !GetAtt TicketRole.Arn
      RecursiveLoop: Allow
      Environment:
        Variables:
          FRONTDESK_INBOX: !Ref TicketQueue
      Events:
        Inbox:
          Type: SQS
          Properties:
            Queue: !GetAtt TicketQueue.Arn
            BatchSize: 1
            FunctionResponseTypes: [ReportBatchItemFailures]
            ScalingConfig: {MaximumConcurrency: !Ref AgentConcurrency}

  TicketRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      ManagedPolicyArns:
        - !Ref LogsPolicy
        - !Ref ConfigurationPolicy
        - !Ref ConversationsPolicy
        - !Ref WakePolicy
        - !Ref ModelsPolicy
        - !Ref ReadFilesPolicy
        - !Ref TicketsPolicy
      Policies:
        - PolicyName: own
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:GetQueueAttributes", "sqs:ChangeMessageVisibility"]
                Resource: !GetAtt TicketQueue.Arn

  ItFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: it}}
    Properties:
      Role: !GetAtt ItRole.Arn
      MemorySize: 1024
      RecursiveLoop: Allow
      Environment:
        Variables:
          FRONTDESK_INBOX: !Ref ItQueue
          FRONTDESK_TAVILY_SECRET: !If [HasTavily, !Ref TavilySecret, ""]
      Events:
        Inbox:
          Type: SQS
          Properties:
            Queue: !GetAtt ItQueue.Arn
            BatchSize: 1
            FunctionResponseTypes: [ReportBatchItemFailures]
            ScalingConfig: {MaximumConcurrency: !Ref AgentConcurrency}

  ItRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      ManagedPolicyArns:
        - !Ref LogsPolicy
        - !Ref ConfigurationPolicy
        - !Ref ConversationsPolicy
        - !Ref WakePolicy
        - !Ref ModelsPolicy
        - !Ref ReadFilesPolicy
        - !Ref DocumentsPolicy
      Policies:
        - PolicyName: own
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:GetQueueAttributes", "sqs:ChangeMessageVisibility"]
                Resource: !GetAtt ItQueue.Arn
              - !If
                - HasTavily
                - {Effect: Allow, Action: "secretsmanager:GetSecretValue", Resource: !Ref TavilySecret}
                - !Ref AWS::NoValue

  TavilySecret:
    Type: AWS::SecretsManager::Secret
    Condition: HasTavily
    Properties:
      Description: The Tavily key of Frontdesk's IT agent
      SecretString: !Ref TavilyApiKey

  BookingFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: booking}}
    Properties:
      Role: !GetAtt BookingRole.Arn
      RecursiveLoop: Allow
      Environment:
        Variables:
          FRONTDESK_INBOX: !Ref BookingQueue
      Events:
        Inbox:
          Type: SQS
          Properties:
            Queue: !GetAtt BookingQueue.Arn
            BatchSize: 1
            FunctionResponseTypes: [ReportBatchItemFailures]
            ScalingConfig: {MaximumConcurrency: !Ref AgentConcurrency}

  BookingRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      ManagedPolicyArns:
        - !Ref LogsPolicy
        - !Ref ConfigurationPolicy
        - !Ref ConversationsPolicy
        - !Ref WakePolicy
        - !Ref ModelsPolicy
        - !Ref ReadFilesPolicy
        - !Ref BookingsPolicy
      Policies:
        - PolicyName: own
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:GetQueueAttributes", "sqs:ChangeMessageVisibility"]
                Resource: !GetAtt BookingQueue.Arn

  CustomFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: custom}}
    Properties:
      Role: !GetAtt CustomRole.Arn
      MemorySize: 1024
      RecursiveLoop: Allow
      Environment:
        Variables:
          FRONTDESK_INBOX: !Ref CustomQueue
          FRONTDESK_TAVILY_SECRET: !If [HasTavily, !Ref TavilySecret, ""]
      Events:
        Inbox:
          Type: SQS
          Properties:
            Queue: !GetAtt CustomQueue.Arn
            BatchSize: 1
            FunctionResponseTypes: [ReportBatchItemFailures]
            ScalingConfig: {MaximumConcurrency: !Ref AgentConcurrency}

  CustomRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      ManagedPolicyArns:
        - !Ref LogsPolicy
        - !Ref ConfigurationPolicy
        - !Ref ConversationsPolicy
        - !Ref WakePolicy
        - !Ref ModelsPolicy
        - !Ref ReadFilesPolicy
        - !Ref DocumentsPolicy
      Policies:
        - PolicyName: own
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:GetQueueAttributes", "sqs:ChangeMessageVisibility"]
                Resource: !GetAtt CustomQueue.Arn
              - !If
                - HasTavily
                - {Effect: Allow, Action: "secretsmanager:GetSecretValue", Resource: !Ref TavilySecret}
                - !Ref AWS::NoValue
              - Effect: Allow
                Action: secretsmanager:GetSecretValue
                Resource: !Sub arn:${AWS::Partition}:secretsmanager:${AWS::Region}:${AWS::AccountId}:secret:${AWS::StackName}/mcp/*

  DeadLetterFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: dead-letter}}
    Properties:
      Role: !GetAtt DeadLetterRole.Arn
      MemorySize: 256
      Timeout: 30
      RecursiveLoop: Allow
      Environment:
        Variables:
          FRONTDESK_INBOX: !Ref DeadLetterQueue
      Events:
        Inbox:
          Type: SQS
          Properties:
            Queue: !GetAtt DeadLetterQueue.Arn
            BatchSize: 1
            FunctionResponseTypes: [ReportBatchItemFailures]
            ScalingConfig: {MaximumConcurrency: 2}

  DeadLetterRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      ManagedPolicyArns:
        - !Ref LogsPolicy
        - !Ref ConfigurationPolicy
        - !Ref ConversationsPolicy
        - !Ref WakePolicy
      Policies:
        - PolicyName: own
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:GetQueueAttributes", "sqs:ChangeMessageVisibility"]
                Resource: !GetAtt DeadLetterQueue.Arn

  RelayFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: relay}}
    Properties:
      Role: !GetAtt RelayRole.Arn
      MemorySize: 256
      Timeout: 30
      Events:
        Stream:
          Type: DynamoDB
          Properties:
            Stream: !GetAtt Conversations.StreamArn
            StartingPosition: TRIM_HORIZON
            BatchSize: 100
            # Long enough for most wake-ups to be replaced by their conversation's next step.
            MaximumBatchingWindowInSeconds: 5
            FunctionResponseTypes: [ReportBatchItemFailures]
            FilterCriteria:
              Filters:
                - Pattern: '{"dynamodb": {"NewImage": {"signal": {"S": [{"exists": true}]}}}}'
                # A head without a signal shows that its earlier wake-ups have been dealt with.
                - Pattern: '{"dynamodb": {"Keys": {"sk": {"S": ["head"]}}}}'

  RelayRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      ManagedPolicyArns:
        - !Ref LogsPolicy
        - !Ref WakePolicy
      Policies:
        - PolicyName: own
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: ["dynamodb:DescribeStream", "dynamodb:GetRecords", "dynamodb:GetShardIterator", "dynamodb:ListStreams"]
                Resource: !GetAtt Conversations.StreamArn
              - {Effect: Allow, Action: "sqs:SendMessage", Resource: !GetAtt MailQueue.Arn}

  NotifierFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: notifier}}
    Properties:
      Role: !GetAtt NotifierRole.Arn
      MemorySize: 256
      Timeout: 30
      Environment:
        Variables:
          FRONTDESK_INBOX: !Ref MailQueue
          FRONTDESK_SENDER: !Ref SenderAddress
          FRONTDESK_PAGE: !If [OnDefaultStage, !Sub "${Api.ApiEndpoint}/", !Sub "${Api.ApiEndpoint}/${StageName}/"]
      Events:
        Inbox:
          Type: SQS
          Properties:
            Queue: !GetAtt MailQueue.Arn
            BatchSize: 1
            FunctionResponseTypes: [ReportBatchItemFailures]
            ScalingConfig: {MaximumConcurrency: 2}
        Timer: {Type: Schedule, Properties: {Schedule: rate(1 minute)}}

  NotifierRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      ManagedPolicyArns:
        - !Ref LogsPolicy
        # These three are for the answer to a joined ticket, which may end a handover.
        - !Ref ConfigurationPolicy
        - !Ref TicketsPolicy
        - !Ref WakePolicy
      Policies:
        - PolicyName: own
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:GetQueueAttributes", "sqs:ChangeMessageVisibility"]
                Resource: !GetAtt MailQueue.Arn
              - Effect: Allow
                Action: ["dynamodb:BatchGetItem", "dynamodb:Query", "dynamodb:PutItem", "dynamodb:DeleteItem"]
                Resource: !GetAtt Conversations.Arn
              - {Effect: Allow, Action: "s3:DeleteObject", Resource: !Sub "${FilesBucket.Arn}/*"}
              # In the sandbox SES also checks the recipient's identity, so the condition names the sender.
              - !If
                - HasSender
                - Effect: Allow
                  Action: ses:SendRawEmail
                  Resource:
                    - !Sub arn:${AWS::Partition}:ses:${AWS::Region}:${AWS::AccountId}:identity/*
                    - !Sub arn:${AWS::Partition}:ses:${AWS::Region}:${AWS::AccountId}:configuration-set/*
                  Condition:
                    StringEqualsIgnoreCase: {"ses:FromAddress": !Ref SenderAddress}
                - !Ref AWS::NoValue

  # ---------- Slack and Teams ----------

  ChannelsFunction:
    Type: AWS::Serverless::Function
    Condition: HasChannels
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: channels}}
    Properties:
      Role: !GetAtt ChannelsRole.Arn
      # CPU comes with memory, and Slack waits three seconds, a cold start included.
      MemorySize: 1024
      Timeout: 90
      RecursiveLoop: Allow
      Environment:
        Variables:
          FRONTDESK_INBOX: !Ref ChannelQueue
          FRONTDESK_CHANNELS_SECRET: !Sub ${AWS::StackName}/channels
          FRONTDESK_PAGE: !If [OnDefaultStage, !Sub "${Api.ApiEndpoint}/", !Sub "${Api.ApiEndpoint}/${StageName}/"]
      Events:
        Inbox:
          Type: SQS
          Properties:
            Queue: !GetAtt ChannelQueue.Arn
            BatchSize: 1
            FunctionResponseTypes: [ReportBatchItemFailures]
            ScalingConfig: {MaximumConcurrency: !Ref AgentConcurrency}

  ChannelsRole:
    Type: AWS::IAM::Role
    Condition: HasChannels
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      ManagedPolicyArns:
        - !Ref LogsPolicy
        - !Ref ConfigurationPolicy
        - !Ref ConversationsPolicy
        - !Ref WakePolicy
        # An answer to a notice is a comment.
        - !Ref TicketsPolicy
        - !Ref ReadFilesPolicy
      Policies:
        - PolicyName: own
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:GetQueueAttributes", "sqs:ChangeMessageVisibility"]
                Resource: !GetAtt ChannelQueue.Arn
              - {Effect: Allow, Action: "s3:PutObject", Resource: !Sub "${FilesBucket.Arn}/*"}
              - Effect: Allow
                Action: secretsmanager:GetSecretValue
                Resource: !Sub arn:${AWS::Partition}:secretsmanager:${AWS::Region}:${AWS::AccountId}:secret:${AWS::StackName}/channels-??????

  ChannelsIntegration:
    Type: AWS::ApiGatewayV2::Integration
    Condition: HasChannels
    Properties:
      ApiId: !Ref Api
      IntegrationType: AWS_PROXY
      IntegrationUri: !GetAtt ChannelsFunction.Arn
      PayloadFormatVersion: "2.0"

  ChannelsPermission:
    Type: AWS::Lambda::Permission
    Condition: HasChannels
    Properties:
      FunctionName: !Ref ChannelsFunction
      Action: lambda:InvokeFunction
      Principal: apigateway.amazonaws.com
      SourceArn: !Sub arn:${AWS::Partition}:execute-api:${AWS::Region}:${AWS::AccountId}:${Api}/*

  # The function verifies each request itself.
  ChannelsRoute:
    Type: AWS::ApiGatewayV2::Route
    Condition: HasChannels
    Properties: {ApiId: !Ref Api, RouteKey: "POST /channels/{chat}", Target: !Sub "integrations/${ChannelsIntegration}"}

  ChannelQueue:
    Type: AWS::SQS::Queue
    Condition: HasChannels
    Properties:
      FifoQueue: true
      DeduplicationScope: messageGroup
      FifoThroughputLimit: perMessageGroupId
      SqsManagedSseEnabled: true
      VisibilityTimeout: 120
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadChannelQueue.Arn, maxReceiveCount: 15}

  DeadChannelQueue:
    Type: AWS::SQS::Queue
    Condition: HasChannels
    Properties:
      FifoQueue: true
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600

  ChannelQueueAgeAlarm:
    Type: AWS::CloudWatch::Alarm
    Condition: HasChannels
    Properties:
      AlarmDescription: A message to or from Slack or Teams has waited for five minutes.
      Namespace: AWS/SQS
      MetricName: ApproximateAgeOfOldestMessage
      Dimensions: [{Name: QueueName, Value: !GetAtt ChannelQueue.QueueName}]
      Statistic: Maximum
      Period: 300
      ComparisonOperator: GreaterThanThreshold
      Threshold: 300
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  DeadChannelAlarm:
    Type: AWS::CloudWatch::Alarm
    Condition: HasChannels
    Properties:
      AlarmDescription: Messages to or from Slack or Teams kept failing, and wait to be redriven.
      Namespace: AWS/SQS
      MetricName: ApproximateNumberOfMessagesVisible
      Dimensions: [{Name: QueueName, Value: !GetAtt DeadChannelQueue.QueueName}]
      Statistic: Maximum
      Period: 300
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  # ---------- Incoming mail ----------

  MailBucket:
    Type: AWS::S3::Bucket
    Condition: HasTriage
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      # Longer than TriageRetryQueue keeps a mail's event.
      LifecycleConfiguration:
        Rules: [{Status: Enabled, ExpirationInDays: 30}]
      BucketEncryption:
        ServerSideEncryptionConfiguration:
          - ServerSideEncryptionByDefault: {SSEAlgorithm: AES256}
      PublicAccessBlockConfiguration:
        BlockPublicAcls: true
        BlockPublicPolicy: true
        IgnorePublicAcls: true
        RestrictPublicBuckets: true

  TriageFunction:
    Type: AWS::Serverless::Function
    Condition: HasTriage
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: triage}}
    Properties:
      Role: !GetAtt TriageRole.Arn
      MemorySize: 1024
      # Lambda tries an event three times. Then it comes back through this queue, until it is filed.
      DeadLetterQueue: {Type: SQS, TargetArn: !GetAtt TriageRetryQueue.Arn}
      Environment:
        Variables:
          FRONTDESK_MAIL_BUCKET: !Ref MailBucket
          # Its role may wake no one, so its posts are left to the relay.
          FRONTDESK_CHANNEL_QUEUE: ""
      Events:
        Retries:
          Type: SQS
          Properties:
            Queue: !GetAtt TriageRetryQueue.Arn
            BatchSize: 1
            ScalingConfig: {MaximumConcurrency: 2}

  TriageRole:
    Type: AWS::IAM::Role
    Condition: HasTriage
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      ManagedPolicyArns:
        - !Ref LogsPolicy
        - !Ref ConfigurationPolicy
        - !Ref ConversationsPolicy
        - !Ref TicketsPolicy
        - !Ref ModelsPolicy
      Policies:
        - PolicyName: own
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: s3:GetObject
                Resource: !Sub ${MailBucket.Arn}/*
              - {Effect: Allow, Action: "s3:PutObject", Resource: !Sub "${FilesBucket.Arn}/*"}
              - Effect: Allow
                Action: ["sqs:SendMessage", "sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:GetQueueAttributes"]
                Resource: !GetAtt TriageRetryQueue.Arn

  TriageRetryQueue:
    Type: AWS::SQS::Queue
    Condition: HasTriage
    Properties:
      SqsManagedSseEnabled: true
      VisibilityTimeout: 300
      MessageRetentionPeriod: 1209600

  MailBucketPolicy:
    Type: AWS::S3::BucketPolicy
    Condition: HasTriage
    Properties:
      Bucket: !Ref MailBucket
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Principal: {Service: ses.amazonaws.com}
            Action: s3:PutObject
            Resource: !Sub ${MailBucket.Arn}/*
            Condition:
              StringEquals:
                aws:SourceAccount: !Ref AWS::AccountId

  TriagePermission:
    Type: AWS::Lambda::Permission
    Condition: HasTriage
    Properties:
      FunctionName: !Ref TriageFunction
      Action: lambda:InvokeFunction
      Principal: ses.amazonaws.com
      SourceAccount: !Ref AWS::AccountId

  ReceiptRuleSet:
    Type: AWS::SES::ReceiptRuleSet
    Condition: NeedsRuleSet
    Properties:
      RuleSetName: !Ref AWS::StackName

  ReceiptRule:
    Type: AWS::SES::ReceiptRule
    Condition: ReceivesMail
    # SES tries both actions when the rule is created.
    DependsOn: [MailBucketPolicy, TriagePermission]
    Properties:
      RuleSetName: !If [NeedsRuleSet, !Ref ReceiptRuleSet, !Ref TriageRuleSet]
      Rule:
        Enabled: true
        ScanEnabled: true
        Recipients: [!Ref TriageAddress]
        Actions:
          - S3Action: {BucketName: !Ref MailBucket}
          - LambdaAction: {FunctionArn: !GetAtt TriageFunction.Arn, InvocationType: Event}

  # ---------- Logs, alarms and the dashboard. docs/operations.md says what to do about each. ----------

  # One group for all functions, so that one search follows a trace id.
  Logs:
    Type: AWS::Logs::LogGroup
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  AlarmTopic:
    Type: AWS::SNS::Topic

  AlarmSubscription:
    Type: AWS::SNS::Subscription
    Condition: HasAlarmEmail
    Properties: {TopicArn: !Ref AlarmTopic, Protocol: email, Endpoint: !Ref AlarmEmail}

  DeadLettersAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A step kept failing, and its turn ended with an apology.
      Namespace: AWS/SQS
      MetricName: NumberOfMessagesReceived
      Dimensions: [{Name: QueueName, Value: !GetAtt DeadLetterQueue.QueueName}]
      Statistic: Sum
      Period: 300
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  DeadMailAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: Mail could not be sent, and waits to be redriven.
      Namespace: AWS/SQS
      MetricName: ApproximateNumberOfMessagesVisible
      Dimensions: [{Name: QueueName, Value: !GetAtt DeadMailQueue.QueueName}]
      Statistic: Maximum
      Period: 300
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  DroppedAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A mail or a chat message was refused for good, and dropped. The logs name its record.
      Namespace: Frontdesk
      MetricName: Dropped
      Dimensions: [{Name: Service, Value: !Ref "AWS::StackName"}]
      Statistic: Sum
      Period: 300
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  ScheduleAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: Effects that are due could not be released, in two five-minute periods running.
      Namespace: AWS/Lambda
      MetricName: Errors
      Dimensions: [{Name: FunctionName, Value: !Ref NotifierFunction}]
      Statistic: Sum
      Period: 300
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      EvaluationPeriods: 2
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  RouterQueueAgeAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A wake-up has waited for more than a minute, three minutes running.
      Namespace: AWS/SQS
      MetricName: ApproximateAgeOfOldestMessage
      Dimensions: [{Name: QueueName, Value: !GetAtt RouterQueue.QueueName}]
      Statistic: Maximum
      Period: 60
      ComparisonOperator: GreaterThanThreshold
      Threshold: 60
      EvaluationPeriods: 3
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  FaqQueueAgeAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A wake-up has waited for more than a minute, three minutes running.
      Namespace: AWS/SQS
      MetricName: ApproximateAgeOfOldestMessage
      Dimensions: [{Name: QueueName, Value: !GetAtt FaqQueue.QueueName}]
      Statistic: Maximum
      Period: 60
      ComparisonOperator: GreaterThanThreshold
      Threshold: 60
      EvaluationPeriods: 3
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  TicketQueueAgeAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A wake-up has waited for more than a minute, three minutes running.
      Namespace: AWS/SQS
      MetricName: ApproximateAgeOfOldestMessage
      Dimensions: [{Name: QueueName, Value: !GetAtt TicketQueue.QueueName}]
      Statistic: Maximum
      Period: 60
      ComparisonOperator: GreaterThanThreshold
      Threshold: 60
      EvaluationPeriods: 3
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  ItQueueAgeAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A wake-up has waited for more than a minute, three minutes running.
      Namespace: AWS/SQS
      MetricName: ApproximateAgeOfOldestMessage
      Dimensions: [{Name: QueueName, Value: !GetAtt ItQueue.QueueName}]
      Statistic: Maximum
      Period: 60
      ComparisonOperator: GreaterThanThreshold
      Threshold: 60
      EvaluationPeriods: 3
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  BookingQueueAgeAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A wake-up has waited for more than a minute, three minutes running.
      Namespace: AWS/SQS
      MetricName: ApproximateAgeOfOldestMessage
      Dimensions: [{Name: QueueName, Value: !GetAtt BookingQueue.QueueName}]
      Statistic: Maximum
      Period: 60
      ComparisonOperator: GreaterThanThreshold
      Threshold: 60
      EvaluationPeriods: 3
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  CustomQueueAgeAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A wake-up has waited for more than a minute, three minutes running.
      Namespace: AWS/SQS
      MetricName: ApproximateAgeOfOldestMessage
      Dimensions: [{Name: QueueName, Value: !GetAtt CustomQueue.QueueName}]
      Statistic: Maximum
      Period: 60
      ComparisonOperator: GreaterThanThreshold
      Threshold: 60
      EvaluationPeriods: 3
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  UnfiledMailAlarm:
    Type: AWS::CloudWatch::Alarm
    Condition: HasTriage
    Properties:
      AlarmDescription: An incoming mail has failed to be filed for ten minutes.
      Namespace: AWS/SQS
      MetricName: ApproximateAgeOfOldestMessage
      Dimensions: [{Name: QueueName, Value: !GetAtt TriageRetryQueue.QueueName}]
      Statistic: Maximum
      Period: 300
      ComparisonOperator: GreaterThanThreshold
      Threshold: 600
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  RelayLagAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: The relay is over five minutes behind, and mail with it. The stream keeps a day.
      Namespace: AWS/Lambda
      MetricName: IteratorAge
      Dimensions: [{Name: FunctionName, Value: !Ref RelayFunction}]
      Statistic: Maximum
      Period: 300
      ComparisonOperator: GreaterThanThreshold
      Threshold: 300000
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  # Each event counts 0 or 1 in the next three metrics, so their average is a rate.
  ErrorRateAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: More than 5% of the agents' steps failed, in two five-minute periods running.
      Namespace: Frontdesk
      MetricName: Errors
      Dimensions: [{Name: Service, Value: !Ref "AWS::StackName"}]
      Statistic: Average
      Period: 300
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0.05
      EvaluationPeriods: 2
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  ApiErrorRateAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: More than 5% of requests got a 5xx, in two five-minute periods running.
      Namespace: AWS/ApiGateway
      MetricName: 5xx
      Dimensions: [{Name: ApiId, Value: !Ref Api}]
      Statistic: Average
      Period: 300
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0.05
      EvaluationPeriods: 2
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  FallbackRateAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A fallback answered more than 20% of model calls, in two five-minute periods running.
      Namespace: Frontdesk
      MetricName: Fallbacks
      Dimensions: [{Name: Service, Value: !Ref "AWS::StackName"}]
      Statistic: Average
      Period: 300
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0.2
      EvaluationPeriods: 2
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  SpendAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A day's model calls cost more than DailySpendAlarmUsd.
      Namespace: Frontdesk
      MetricName: CostUsd
      Dimensions: [{Name: Service, Value: !Ref "AWS::StackName"}]
      Statistic: Sum
      Period: 86400
      ComparisonOperator: GreaterThanThreshold
      Threshold: !Ref DailySpendAlarmUsd
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  ModelMisconfiguredAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A configured model cannot be used. The logs name it.
      Namespace: Frontdesk
      MetricName: ModelMisconfigured
      Dimensions: [{Name: Service, Value: !Ref "AWS::StackName"}]
      Statistic: Sum
      Period: 300
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref AlarmTopic]

  Dashboard:
    Type: AWS::CloudWatch::Dashboard
    Properties:
      # Dashboards are global to the account.
      DashboardName: !Sub ${AWS::StackName}-${AWS::Region}
      DashboardBody: !Sub |
        {"widgets": [
          {"type": "alarm", "width": 24, "height": 3, "properties": {"title": "Alarms", "alarms": [
            "${DeadLettersAlarm.Arn}", "${DeadMailAlarm.Arn}", "${DroppedAlarm.Arn}", "${RelayLagAlarm.Arn}",
            "${ErrorRateAlarm.Arn}", "${ApiErrorRateAlarm.Arn}", "${FallbackRateAlarm.Arn}",
            "${SpendAlarm.Arn}", "${ModelMisconfiguredAlarm.Arn}", "${RouterQueueAgeAlarm.Arn}",
            "${FaqQueueAgeAlarm.Arn}", "${TicketQueueAgeAlarm.Arn}", "${ItQueueAgeAlarm.Arn}",
            "${BookingQueueAgeAlarm.Arn}", "${CustomQueueAgeAlarm.Arn}"]}},
          {"type": "metric", "width": 8, "height": 6, "properties": {
            "title": "Turns, handoffs and escalations", "region": "${AWS::Region}", "stat": "Sum", "period": 300, "metrics": [
              ["Frontdesk", "Turns", "Service", "${AWS::StackName}"],
              ["Frontdesk", "Handoffs", "Service", "${AWS::StackName}"],
              ["Frontdesk", "Escalations", "Service", "${AWS::StackName}"]]}},
          {"type": "metric", "width": 8, "height": 6, "properties": {
            "title": "Latency by agent, p95", "region": "${AWS::Region}", "stat": "p95", "period": 300, "metrics": [
              [{"expression": "SEARCH('{Frontdesk,Service,Agent} Service=\"${AWS::StackName}\" MetricName=\"Latency\"', 'p95')", "label": "${!PROP('Dim.Agent')}"}]]}},
          {"type": "metric", "width": 8, "height": 6, "properties": {
            "title": "Errors by agent", "region": "${AWS::Region}", "stat": "Sum", "period": 300, "metrics": [
              [{"expression": "SEARCH('{Frontdesk,Service,Agent} Service=\"${AWS::StackName}\" MetricName=\"Errors\"', 'Sum')", "label": "${!PROP('Dim.Agent')}"}]]}},
          {"type": "metric", "width": 8, "height": 6, "properties": {
            "title": "Model calls and fallbacks", "region": "${AWS::Region}", "stat": "Sum", "period": 300, "metrics": [
              ["Frontdesk", "ModelCalls", "Service", "${AWS::StackName}"],
              ["Frontdesk", "Fallbacks", "Service", "${AWS::StackName}"]]}},
          {"type": "metric", "width": 8, "height": 6, "properties": {
            "title": "Tokens", "region": "${AWS::Region}", "stat": "Sum", "period": 300, "metrics": [
              ["Frontdesk", "InputTokens", "Service", "${AWS::StackName}"],
              ["Frontdesk", "OutputTokens", "Service", "${AWS::StackName}"]]}},
          {"type": "metric", "width": 8, "height": 6, "properties": {
            "title": "Cost by agent, USD", "region": "${AWS::Region}", "stat": "Sum", "period": 300, "metrics": [
              [{"expression": "SEARCH('{Frontdesk,Service,Agent} Service=\"${AWS::StackName}\" MetricName=\"CostUsd\"', 'Sum')", "label": "${!PROP('Dim.Agent')}"}]]}},
          {"type": "metric", "width": 8, "height": 6, "properties": {
            "title": "API requests", "region": "${AWS::Region}", "stat": "Sum", "period": 300, "metrics": [
              ["AWS/ApiGateway", "Count", "ApiId", "${Api}"],
              ["AWS/ApiGateway", "4xx", "ApiId", "${Api}"],
              ["AWS/ApiGateway", "5xx", "ApiId", "${Api}"]]}},
          {"type": "metric", "width": 8, "height": 6, "properties": {
            "title": "Oldest message, seconds", "region": "${AWS::Region}", "stat": "Maximum", "period": 300, "metrics": [
              ["AWS/SQS", "ApproximateAgeOfOldestMessage", "QueueName", "${RouterQueue.QueueName}", {"label": "router"}],
              ["AWS/SQS", "ApproximateAgeOfOldestMessage", "QueueName", "${FaqQueue.QueueName}", {"label": "faq"}],
              ["AWS/SQS", "ApproximateAgeOfOldestMessage", "QueueName", "${TicketQueue.QueueName}", {"label": "ticket"}],
              ["AWS/SQS", "ApproximateAgeOfOldestMessage", "QueueName", "${ItQueue.QueueName}", {"label": "it"}],
              ["AWS/SQS", "ApproximateAgeOfOldestMessage", "QueueName", "${BookingQueue.QueueName}", {"label": "booking"}],
              ["AWS/SQS", "ApproximateAgeOfOldestMessage", "QueueName", "${CustomQueue.QueueName}", {"label": "custom"}],
              ["AWS/SQS", "ApproximateAgeOfOldestMessage", "QueueName", "${MailQueue.QueueName}", {"label": "mail"}]]}},
          {"type": "metric", "width": 8, "height": 6, "properties": {
            "title": "Relay lag, milliseconds", "region": "${AWS::Region}", "stat": "Maximum", "period": 300, "metrics": [
              ["AWS/Lambda", "IteratorAge", "FunctionName", "${RelayFunction}"]]}}
        ]}

Outputs:
  Url:
    Description: The desk. With your own issuer, register it as the redirect URI.
    Value: !If [OnDefaultStage, !Sub "${Api.ApiEndpoint}/", !Sub "${Api.ApiEndpoint}/${StageName}/"]
  UserPoolId:
    Condition: UsesCognito
    Value: !Ref UserPool
  ClientId:
    Condition: UsesCognito
    Value: !Ref WebClient
  SignInOrigin:
    Condition: UsesCognito
    Description: Cognito's sign-in page, which Google must be told of
    Value: !Sub https://${SignInDomain}.auth.${AWS::Region}.amazoncognito.com
  TavilySecret:
    Condition: HasTavily
    Description: For `frontdesk doctor`
    Value: !Ref TavilySecret
  BundleBucket:
    Description: Where `frontdesk publish` writes
    Value: !Ref BundleBucket
  FilesBucket:
    Description: Where attachments are kept
    Value: !Ref FilesBucket
  Version:
    Description: The version of Frontdesk, which `frontdesk publish` must share
    Value: 0.1.0
  LogGroup:
    Value: !Ref Logs
  Dashboard:
    Value: !Ref Dashboard
  AlarmTopic:
    Value: !Ref AlarmTopic
  MailBucket:
    Condition: HasTriage
    Description: Where SES puts incoming mail
    Value: !Ref MailBucket
  DeadMailQueueArn:
    Value: !GetAtt DeadMailQueue.Arn
  MailQueueArn:
    Value: !GetAtt MailQueue.Arn
  ChannelsSecret:
    Condition: HasChannels
    Description: The secret to create, with the credentials for Slack and Teams
    Value: !Sub ${AWS::StackName}/channels
  DeadChannelQueueArn:
    Condition: HasChannels
    Value: !GetAtt DeadChannelQueue.Arn
