// mpstk's typing contexts (.ctx) and global types (.global).
grammar Mpstk

entry MpstkFile:
    {infer MpstkFile} (entries+=Entry (',' entries+=Entry)* ','? | global=Term)?;

Entry:
    (unreliable?='!' | unreliable?='⚠')? session=ID '[' name=ID ']' ':' type=Term;

// `a . b . c` is a list, so that a long chain costs the parser no stack.
Term:
    links+=Link ('.' links+=Link)*;

Link:
    recursions+=Recursion* head=(Prefix | Group | Word);

Recursion:
    'μ' '(' name=ID ')';

Prefix:
    role=ID (operator=('⊕' | '(+)' | '&') | operator=('→' | '->') receiver=ID ':'?)
    (braced?='{' options+=BracedOption (',' options+=BracedOption)* '}' | options+=Option);

Option:
    label=ID ('(' payload=Term? ')')?;

BracedOption infers Option:
    label=ID ('(' payload=Term? ')')? ('.' next=Term)?;

Group:
    '(' inner=Term ')';

// `end`, a recursion variable or a basic type.
Word:
    name=ID;

hidden terminal WS: /[\s\u200B\uFE0F]+/;
terminal ID: /[\p{L}\p{N}_][\p{L}\p{M}\p{N}_]*/u;
hidden terminal LINE_COMMENT: /#[^\r\n]*/;
