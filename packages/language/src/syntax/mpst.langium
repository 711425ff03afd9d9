// .mpst, and Scribble's .scr and .nuscr. Words are keywords only where mpst-keywords.ts says so, which lets
// any word be a label and keeps the grammar LL(2).
grammar Mpst

entry MpstFile:
    declarations+=Declaration*;

Declaration:
    Import | ModuleLine | TypeDeclaration | Constant | ProtocolDeclaration | ProcessDeclaration;

Import:
    'import' (path=STRING | module=QualifiedName ('as' alias=ID)?) ';';

ModuleLine:
    'module' path=QualifiedName ';';

TypeDeclaration:
    kind=('type' | 'data' | 'sig') ('<' schema=ID '>' external=STRING ('from' source=STRING)? 'as')? name=ID ';';

Constant:
    'const' name=ID '=' value=Expression ';';

// Indices: integers that are known before the check.

Index:
    name=ID;

fragment Indices:
    '[' indices+=Index (',' indices+=Index)* ']';

fragment IndexValues:
    '[' indices+=Expression (',' indices+=Expression)* ']';

IndexRange:
    'for' index=Index 'in' low=Expression '..' high=Expression;

// Protocols. One with `local` blocks gives each role's type; one with statements is global.

ProtocolDeclaration:
    aux?='aux'? (global?='global' 'protocol'? | 'protocol') name=ID Indices?
    ('<' (parameters+=GenericParameter (',' parameters+=GenericParameter)*)? '>')?
    '(' (roles+=RoleDeclaration (',' roles+=RoleDeclaration)*)? ')'
    (budgets+=Budget | queues+=Queues | 'ensures' ensures+=Requirement (',' ensures+=Requirement)*)*
    '{' (locals+=Local | rules+=Rule | statements+=Statement)* '}';

GenericParameter:
    kind=('sig' | 'type' | 'data') name=ID ('as' alias=ID)?;

RoleDeclaration:
    (reliable?='reliable' | reliable?='safe')? 'role' name=ID ('[' size=Expression ']')? ('as' alias=ID)?;

Budget:
    'tolerates' count=Expression ('crash' | 'crashes');

// A lone `volatile` is read so that it can be refused in plain words.
Queues:
    'queues' (unbounded?='unbounded' | capacity=Expression) volatile?='volatile'? | volatile?='volatile';

Requirement:
    property=HyphenatedName;

// `AHEAD` is the `[` of `local Name[…] at`.
Local:
    'local' (name=ID 'at' | name=ID AHEAD indices+=Index (',' indices+=Index)* ']' 'at')?
    role=[RoleDeclaration:ID] ('[' member=Index ']')? body=Block;

Block:
    {infer Block} '{' statements+=Statement* '}';

Statement:
    Message | Choice | Rec | Continue | Do | End | For | Conditional | Try;

// A role, a member of a family, or a whole family.
RoleUse:
    role=[RoleDeclaration:ID] ('[' index=Expression ']')?;

Message:
    (label=ID Payloads? | Payloads) ('from' from=RoleUse Receivers? | Receivers) ';';

fragment Payloads:
    '(' ('(' ')' | payloads+=PayloadItem (',' payloads+=PayloadItem)*)? ')';

fragment Receivers:
    'to' to+=RoleUse (',' to+=RoleUse)*;

PayloadItem:
    (name=ID ':')? type=TypeReference;

TypeReference:
    EndpointType | DataType;

EndpointType:
    (protocol=[ProtocolDeclaration:QualifiedProtocol] | protocol=[ProtocolDeclaration:ID])
    '@' target=[EndpointTarget:ID] IndexValues?;

// The basic types have no declaration, so their references stay unlinked.
DataType:
    declaration=[NamedType:QualifiedName];

Choice:
    'choice' 'at' at=RoleUse branches+=Branch ('or' branches+=Branch)*;

Branch infers Block:
    {infer Block} ranges+=IndexRange* '{' statements+=Statement* '}';

Rec:
    'rec' name=ID body=Block;

Continue:
    'continue' loop=[Loop:ID] ';';

Do:
    'do' target=[DoTarget:QualifiedName] IndexValues?
    ('<' (arguments+=GenericArgument (',' arguments+=GenericArgument)*)? '>')?
    ('(' (roles+=RoleArgument (',' roles+=RoleArgument)*)? ')')? ';';

// After `as` comes the parameter that the argument is for.
RoleArgument infers RoleUse:
    role=[RoleDeclaration:ID] ('[' index=Expression ']')? ('as' parameter=ID)?;

GenericArgument:
    (signature=Signature | type=TypeReference) ('as' parameter=ID)?;

Signature:
    label=ID? Payloads;

End:
    {infer End} 'end' ';';

For:
    ranges+=IndexRange+ body=Block;

Conditional:
    'if' arms+=ConditionalArm ('else' 'if' arms+=ConditionalArm)* ('else' otherwise=Block)?;

ConditionalArm:
    condition=Expression body=Block;

Try:
    'try' body=Block handlers+=Handler+;

Handler:
    'on' 'crash' 'from' roles+=RoleUse (',' roles+=RoleUse)* body=Block;

Rule:
    'rule' name=ID ranges+=IndexRange* ':' ('after' after=Event)?
    mode=('never' | 'possibly' | 'eventually') events+=Event ('and' events+=Event)* ('until' until=Event)? ';';

Event:
    alternatives+=EventTerm ('or' alternatives+=EventTerm)*;

EventTerm:
    CrashEvent | MessageEvent | EventGroup;

CrashEvent:
    role=RoleUse 'crashes';

MessageEvent:
    sent?='sent'? (label=ID ('(' ')')? | '(' ')') ('from' from=RoleUse)? ('to' to=RoleUse)?;

EventGroup:
    '(' event=Event ')';

type EndpointTarget = RoleDeclaration | Local;
type DoTarget = Local | ProtocolDeclaration;
type Loop = Rec | ProcessRec;
type NamedType = TypeDeclaration | GenericParameter;

// Processes. What their variables, roles and labels mean depends on types, so the type checker resolves them.

ProcessDeclaration:
    'process' name=ID Indices? '(' (parameters+=Parameter (',' parameters+=Parameter)*)? ')' body=ProcessBlock;

Parameter:
    name=ID ':' type=TypeReference;

ProcessBlock:
    {infer ProcessBlock} '{' statements+=ProcessStatement* '}';

ProcessStatement:
    Send | Receive | If | Let | Print | New | Par | ProcessRec | ProcessFor | Continue | End | Call;

Send:
    'send' channel=Channel (label=ID Arguments? | Arguments) ';';

// A lone receive has a `pattern` in place of branches.
Receive:
    'receive' channel=Channel ('{' branches+=ReceiveBranch* '}' | pattern=Pattern ';');

ReceiveBranch:
    pattern=Pattern body=ProcessBlock;

Pattern:
    label=ID Binders? | Binders;

fragment Binders:
    '(' (binders+=Binder (',' binders+=Binder)*)? ')';

Binder:
    name=ID;

// `c[Peer]` or `s[Role][Peer]`.
Channel:
    variable=ID '[' roles+=RoleName ']' ('[' roles+=RoleName ']')?;

RoleName:
    name=ID ('[' index=Expression ']')?;

If:
    'if' arms+=IfArm ('else' 'if' arms+=IfArm)* ('else' otherwise=ProcessBlock)?;

IfArm:
    condition=Expression body=ProcessBlock;

Let:
    'let' name=ID '=' value=Expression ';';

Print:
    'print' Arguments ';';

New:
    'new' name=ID ':' protocol=[ProtocolDeclaration:QualifiedName] ';';

Par:
    'par' branches+=ParBranch ('and' branches+=ParBranch)*;

ParBranch infers ProcessBlock:
    {infer ProcessBlock} ranges+=IndexRange* '{' statements+=ProcessStatement* '}';

ProcessFor:
    ranges+=IndexRange+ body=ProcessBlock;

ProcessRec:
    'rec' name=ID body=ProcessBlock;

Call:
    process=[ProcessDeclaration:ID] IndexValues? Arguments ';';

fragment Arguments:
    '(' (arguments+=Expression (',' arguments+=Expression)*)? ')';

Expression:
    Binary;

// One rule for all the operators also keeps the parser's stack short.
infix Binary on Operand:
    '*' | '/' | '%'
    > '+' | '-'
    > '==' | '!=' | '<' | '<=' | '>' | '>='
    > '&&'
    > '||';

Operand infers Expression:
    {infer Unary} operator=('!' | '-') operand=Operand
    | {infer Parenthesised} '(' inner=Expression? ')'
    | {infer NumberLiteral} text=NUMBER
    | {infer StringLiteral} value=STRING
    | {infer BoolLiteral} (value?='true' | 'false')
    | {infer Construction} type=[TypeDeclaration:ID] Arguments
    | {infer VariableUse} variable=ID ('[' role=RoleName ']')?;

QualifiedName returns string:
    ID ('.' ID)*;

// `AHEAD` is the first dot of `a.b.P@Role`.
QualifiedProtocol returns string:
    ID AHEAD ID ('.' ID)*;

HyphenatedName returns string:
    ID ('-' ID)*;

hidden terminal WS: /[\s\u200B]+/;
terminal NUMBER: /[0-9]+(\.[0-9]+)?([eE][+\-]?[0-9]+)?(?![\p{L}\p{M}\p{N}_])/u;
terminal ID: /[\p{L}\p{N}_][\p{L}\p{M}\p{N}_]*|`[^`\r\n]*`/u;
terminal STRING: /"(?:[^"\\\r\n]|\\[^\r\n])*"/;
// A block comment that is never closed runs to the end of the file, where the lexer reports it.
hidden terminal BLOCK_COMMENT: /\/\*[\s\S]*?(?:\*\/|(?![\s\S]))/;
hidden terminal LINE_COMMENT: /(?:\/\/|\(\*\))[^\r\n]*/;
// These nest, which no pattern can say: the token builder supplies a scanner. Pragmas are among them.
hidden terminal NUSCR_COMMENT: /\(\*[\s\S]*?\*\)/;
// Refinements too, for which the token builder supplies a scanner.
hidden terminal ANNOTATION: /@\s*"[^"]*"/;
// Never lexed. The keyword marker passes a token off as this where the parser would have to look further than two ahead.
terminal AHEAD: /\0/;
