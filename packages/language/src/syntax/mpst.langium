// .mpst, and Scribble's .scr and .nuscr. Words are keywords only where mpst-keywords.ts says so, which lets
// any word be a label and keeps the grammar LL(2).
grammar Mpst

entry MpstFile:
    declarations+=Declaration*;

Declaration:
    Import | ModuleLine | TypeDeclaration | ProtocolDeclaration | ProcessDeclaration;

Import:
    'import' path=STRING ';';

ModuleLine:
    'module' path=QualifiedName ';';

TypeDeclaration:
    ('type' | 'data' | 'sig') ('<' schema=ID '>' external=STRING ('from' source=STRING)? 'as')? name=ID ';';

// Protocols. One with `local` blocks gives each role's type; one with statements is global.

ProtocolDeclaration:
    aux?='aux'? (global?='global' 'protocol'? | 'protocol') name=ID
    '(' (roles+=RoleDeclaration (',' roles+=RoleDeclaration)*)? ')'
    budget=Budget?
    ('ensures' ensures+=Requirement (',' ensures+=Requirement)*)?
    '{' (locals+=Local | statements+=Statement)* '}';

RoleDeclaration:
    (reliable?='reliable' | reliable?='safe')? 'role' name=ID;

Budget:
    'tolerates' count=NUMBER ('crash' | 'crashes');

Requirement:
    property=HyphenatedName;

Local:
    'local' (name=ID 'at')? role=[RoleDeclaration:ID] body=Block;

Block:
    {infer Block} '{' statements+=Statement* '}';

Statement:
    Message | Choice | Rec | Continue | Do | End;

Message:
    (label=ID Payloads? | Payloads) ('from' from=[RoleDeclaration:ID] Receivers? | Receivers) ';';

fragment Payloads:
    '(' (payloads+=PayloadItem (',' payloads+=PayloadItem)*)? ')';

fragment Receivers:
    'to' to+=[RoleDeclaration:ID] (',' to+=[RoleDeclaration:ID])*;

PayloadItem:
    (name=ID ':')? type=TypeReference;

TypeReference:
    EndpointType | DataType;

EndpointType:
    protocol=[ProtocolDeclaration:ID] '@' target=[EndpointTarget:ID];

// The basic types have no declaration, so their references stay unlinked.
DataType:
    declaration=[TypeDeclaration:QualifiedName];

Choice:
    'choice' 'at' at=[RoleDeclaration:ID] branches+=Block ('or' branches+=Block)*;

Rec:
    'rec' name=ID body=Block;

Continue:
    'continue' loop=[Loop:ID] ';';

Do:
    'do' target=[DoTarget:QualifiedName] ('(' (roles+=[RoleDeclaration:ID] (',' roles+=[RoleDeclaration:ID])*)? ')')? ';';

End:
    {infer End} 'end' ';';

type EndpointTarget = RoleDeclaration | Local;
type DoTarget = Local | ProtocolDeclaration;
type Loop = Rec | ProcessRec;

// Processes. What their variables, roles and labels mean depends on types, so the type checker resolves them.

ProcessDeclaration:
    'process' name=ID '(' (parameters+=Parameter (',' parameters+=Parameter)*)? ')' body=ProcessBlock;

Parameter:
    name=ID ':' type=TypeReference;

ProcessBlock:
    {infer ProcessBlock} '{' statements+=ProcessStatement* '}';

ProcessStatement:
    Send | Receive | If | Let | Print | New | Par | ProcessRec | Continue | End | Call;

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
    name=ID;

If:
    'if' arms+=IfArm ('else' 'if' arms+=IfArm)* ('else' otherwise=ProcessBlock)?;

IfArm:
    condition=Expression body=ProcessBlock;

Let:
    'let' name=ID '=' value=Expression ';';

Print:
    'print' Arguments ';';

New:
    'new' name=ID ':' protocol=[ProtocolDeclaration:ID] ';';

Par:
    'par' branches+=ProcessBlock ('and' branches+=ProcessBlock)*;

ProcessRec:
    'rec' name=ID body=ProcessBlock;

Call:
    process=[ProcessDeclaration:ID] Arguments ';';

fragment Arguments:
    '(' (arguments+=Expression (',' arguments+=Expression)*)? ')';

Expression:
    Conjunction ({infer Binary.left=current} operator='||' right=Conjunction)*;

Conjunction infers Expression:
    Comparison ({infer Binary.left=current} operator='&&' right=Comparison)*;

Comparison infers Expression:
    Sum ({infer Binary.left=current} operator=('==' | '!=' | '<' | '<=' | '>' | '>=') right=Sum)*;

Sum infers Expression:
    Product ({infer Binary.left=current} operator=('+' | '-') right=Product)*;

Product infers Expression:
    Operand ({infer Binary.left=current} operator=('*' | '/' | '%') right=Operand)*;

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
