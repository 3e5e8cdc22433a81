// Perl's own words: the kind of token that each is, and what perl expects after it.
import { RevstreamError } from '../core/error.js';
import type { Expect } from './state.js';

const list = (words: string): readonly string[] => Object.freeze(words.trim().split(/\s+/));

/** The words that are `Keyword` tokens. */
export const PERL_KEYWORDS = list(`
  ADJUST __CLASS__ __FILE__ __LINE__ __PACKAGE__ __SUB__ break catch class continue default defer
  else elsif field finally for foreach format given goto if last local method my next no our
  package redo require scalar state sub try unless until use when while`);

const WITHOUT_ARGUMENTS = list(`
  endgrent endhostent endnetent endprotoent endpwent endservent fork getgrent gethostent getlogin
  getnetent getppid getprotoent getpwent getservent setgrent setpwent time times wait wantarray`);

/** The words that are `Builtin_Function` or `Builtin_Operator` tokens. */
export const PERL_BUILTINS = list(`
  ${WITHOUT_ARGUMENTS.join(' ')}
  BEGIN CHECK END INIT UNITCHECK abs accept alarm all any atan2 bind binmode bless caller chdir
  chmod chomp chop chown chr chroot close closedir connect cos crypt dbmclose dbmopen defined delete
  die do dump each eof eval evalbytes exec exists exit exp fc fcntl fileno flock formline getc
  getgrgid getgrnam gethostbyaddr gethostbyname getnetbyaddr getnetbyname getpeername getpgrp
  getpriority getprotobyname getprotobynumber getpwnam getpwuid getservbyname getservbyport
  getsockname getsockopt glob gmtime grep hex index int ioctl join keys kill lc lcfirst length link
  listen localtime lock log lstat map mkdir msgctl msgget msgrcv msgsnd oct open opendir ord pack
  pipe pop pos print printf prototype push quotemeta rand read readdir readline readlink readpipe
  recv ref rename reset return reverse rewinddir rindex rmdir say seek seekdir select semctl semget
  semop send sethostent setnetent setpgrp setpriority setprotoent setservent setsockopt shift shmctl
  shmget shmread shmwrite shutdown sin sleep socket socketpair sort splice split sprintf sqrt srand
  stat study substr symlink syscall sysopen sysread sysseek system syswrite tell telldir tie tied
  truncate uc ucfirst umask undef unlink unpack unshift untie utime values vec waitpid warn write
  -A -B -C -M -O -R -S -T -W -X -b -c -d -e -f -g -k -l -o -p -r -s -t -u -w -x -z`);

/** The words and signs that are `Operator` tokens. */
export const PERL_OPERATORS = list(`
  and cmp eq ge gt isa le lt ne not or x x= xor
  ! != !~ % %= & && &&= &. &.= &= * ** **= *= + ++ += , - -- -= -> . .. ... .= / // //= /= : < <<
  <<= <= <=> = == => =~ > >= >> >>= ? \\ ^ ^. ^.= ^= ^^ ^^= | |. |.= |= || ||= ~ ~. ~~`);

/** What follows each word that is not followed by a plain term. */
const FOLLOWERS: [Expect, readonly string[]][] = [
  ['operator', WITHOUT_ARGUMENTS],
  ['operator', list('__CLASS__ __FILE__ __LINE__ __PACKAGE__ __SUB__ break')],
  ['optional-term', list('getc pop pos readline readlink readpipe shift umask undef')],
  ['block', list('ADJUST BEGIN CHECK END INIT UNITCHECK continue default defer else')],
  ['block', list('all any catch exec finally grep map system try')],
  ['value-block', list('do eval')],
  ['handle', list('print printf say sort')],
  ['label', list('goto last next redo')],
  ['package', list('class no package require use')],
  ['sub-name', list('method sub')],
  ['format-head', list('format')],
  ['declaration', list('field my our state')],
];

/** Words with a rule of their own. */
const ROLES: [Role, readonly string[]][] = [
  ['quote', list('m q qq qr qw qx s tr y')],
  ['end', list('__DATA__ __END__')],
  ['contextual', list('all any class default defer field finally format isa method state try x')],
];

type Role = 'plain' | 'quote' | 'end' | 'contextual';

export interface Word {
  /** Undefined for a word of perl's that the user's lists leave out. */
  kind: 'Keyword' | 'Builtin' | 'Operator' | undefined;
  role: Role;
  /** Undefined for a word of the user's, of which perl's grammar knows nothing. */
  then: Expect | undefined;
}

/** Replacements for the lists. They change the kinds of tokens, not how the code is read. */
export interface PerlWordLists {
  keywords?: readonly string[] | undefined;
  builtins?: readonly string[] | undefined;
  operators?: readonly string[] | undefined;
}

export interface Vocabulary {
  words: ReadonlyMap<string, Word>;
  /** The user's own operators, longest first. */
  operators: readonly string[] | undefined;
}

let standard: Vocabulary | undefined;

export function vocabularyOf({ keywords, builtins, operators }: PerlWordLists): Vocabulary {
  if (!keywords && !builtins && !operators) return (standard ??= build({}));
  for (const [name, words] of Object.entries<unknown>({ keywords, builtins, operators })) {
    const isList = Array.isArray(words) && words.every((word) => typeof word === 'string' && word);
    if (words !== undefined && !isList) {
      throw new RevstreamError('BAD_OPTION', `${name} must be an array of words`);
    }
  }
  return build({ keywords, builtins, operators });
}

function build({ keywords, builtins, operators }: PerlWordLists): Vocabulary {
  const words = new Map<string, Word>();
  const describe = (names: readonly string[], facts: Partial<Word>): void => {
    for (const name of names) {
      const word = words.get(name) ?? { kind: undefined, role: 'plain', then: undefined };
      words.set(name, Object.assign(word, facts));
    }
  };
  describe([...PERL_KEYWORDS, ...PERL_BUILTINS, ...PERL_OPERATORS], { then: 'term' });
  for (const [then, names] of FOLLOWERS) describe(names, { then });
  for (const [role, names] of ROLES) describe(names, { role });
  describe(operators ?? PERL_OPERATORS, { kind: 'Operator' });
  describe(builtins ?? PERL_BUILTINS, { kind: 'Builtin' });
  describe(keywords ?? PERL_KEYWORDS, { kind: 'Keyword' });
  return { words, operators: operators?.toSorted((a, b) => b.length - a.length) };
}
