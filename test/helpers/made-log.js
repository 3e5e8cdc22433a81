import { createHash } from 'node:crypto';

/** One record of `git log -p`, the same for the same number. Its message imitates a record. */
export function madeCommit(number, lines = 1 + (number % 7)) {
  const id = createHash('sha1').update(String(number)).digest('hex');
  const path = `src/part${number % 13}.c`;
  const added = Array.from({ length: lines }, (_, index) => `+commit ${id} é ${index}\n`).join('');
  return `commit ${id}
Author: Author ${number % 5} <author${number % 5}@example.org>
Date:   ${1700000000 + number * 60} +0100

    Change ${number}
    
    commit ${id}

diff --git a/${path} b/${path}
index 1111111..2222222 100644
--- a/${path}
+++ b/${path}
@@ -1 +1,${lines + 1} @@
 first
${added}`;
}

/** The records from `first` up to `end`, as git separates them. */
export const madeLog = (first, end) =>
  Array.from({ length: end - first }, (_, index) => madeCommit(first + index)).join('\n');

export const madeArchLog = (number) => `Revision: shop--main--1.0--patch-${number + 1}
Archive: author@example.org--2005
Creator: Test Author <author@example.org>
Date: Sat Mar  5 10:00:00 UTC 2005
Standard-date: 2005-03-05 10:00:00 GMT
Modified-files: src/part${number}.c
New-patches: author@example.org--2005/shop--main--1.0--patch-${number + 1}
Summary: Change ${number}
Keywords: 

Body é ${number}
Revision: not a real one
`;
