"""Works out the permissions that a call needs, and those that a function's role grants."""

from fnmatch import fnmatchcase
from urllib.parse import parse_qs

from infra.emulator.ministack import ACCOUNT, REGION
from infra.emulator.stack import functions

# Where the prefix of an inference profile may send a call. A global one also names no region.
PROFILE_REGIONS = {"global": ["", "eu-west-1"], "us": ["us-west-2"], "eu": ["eu-west-1"]}


def arn(service, resource):
    return f"arn:aws:{service}:{REGION}:{ACCOUNT}:{resource}"


def needs(call):
    """The (action, resource) pairs that IAM would check."""
    action = f"{call.service}:{call.operation}"
    match call.service, call.operation:
        case "dynamodb", "TransactWriteItems":
            return {
                (f"dynamodb:{kind}Item", arn("dynamodb", f"table/{write['TableName']}"))
                for item in call.json["TransactItems"]
                for kind, write in item.items()
            }
        case "dynamodb", _:
            tables = call.json.get("RequestItems") or [call.json["TableName"]]
            return {(action, arn("dynamodb", f"table/{table}")) for table in tables}
        case "sqs", _:
            return {(action, arn("sqs", call.json["QueueUrl"].rsplit("/", 1)[1]))}
        case "s3", _:
            return {(action, f"arn:aws:s3:::{call.path[1:]}")}
        case "secretsmanager", _ if "/" in call.json["SecretId"]:
            return {(action, arn("secretsmanager", f"secret:{call.json['SecretId']}-AbCdEf"))}
        case "secretsmanager", _:
            # The stack's own secret, which the role names in the same words.
            return {(action, call.json["SecretId"])}
        case "ses", _:
            return {(action, arn("ses", f"identity/{context(call)['ses:FromAddress']}"))}
        case "bedrock", "apply":
            guardrail = call.path.split("/")[2]
            return {("bedrock:ApplyGuardrail", arn("bedrock", f"guardrail/{guardrail}"))}
        case "bedrock", "converse" | "invoke":
            return {("bedrock:InvokeModel", model) for model in models(call)}
        case "bedrock", "converse-stream":
            return {("bedrock:InvokeModelWithResponseStream", model) for model in models(call)}
    raise AssertionError(f"no rule says what {action} needs")


def models(call):
    model = call.path.split("/")[2]
    prefix, _, name = model.partition(".")
    if prefix not in PROFILE_REGIONS:
        return [f"arn:aws:bedrock:{REGION}::foundation-model/{model}"]
    targets = [f"arn:aws:bedrock:{r}::foundation-model/{name}" for r in PROFILE_REGIONS[prefix]]
    return [arn("bedrock", f"inference-profile/{model}"), *targets]


def context(call):
    if call.service != "ses":
        return {}
    return {"ses:FromAddress": parse_qs(call.body.decode())["Source"][0]}


def listed(value):
    return value if isinstance(value, list) else [value]


class Role:
    """A function's role, as the template deployed it."""

    def __init__(self, stack, function):
        iam = stack.emulator.client("iam")
        name = stack.configuration(functions()[function])["Role"].rsplit("/", 1)[1]
        documents = [
            iam.get_role_policy(RoleName=name, PolicyName=policy)["PolicyDocument"]
            for policy in iam.list_role_policies(RoleName=name)["PolicyNames"]
        ]
        for policy in iam.list_attached_role_policies(RoleName=name)["AttachedPolicies"]:
            version = iam.get_policy_version(PolicyArn=policy["PolicyArn"], VersionId="v1")
            documents.append(version["PolicyVersion"]["Document"])
        self.statements = [statement for each in documents for statement in each["Statement"]]
        assert all(statement["Effect"] == "Allow" for statement in self.statements)

    def actions(self):
        return {action for statement in self.statements for action in listed(statement["Action"])}

    def allows(self, action, resource, keys=None):
        return any(
            action in listed(statement["Action"])
            and any(fnmatchcase(resource, pattern) for pattern in listed(statement["Resource"]))
            and all(
                operator == "StringEqualsIgnoreCase" and (keys or {}).get(key) == value.lower()
                for operator, tests in statement.get("Condition", {}).items()
                for key, value in tests.items()
            )
            for statement in self.statements
        )

    def denials(self, call):
        return {need for need in needs(call) if not self.allows(*need, context(call))}
