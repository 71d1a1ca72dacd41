// Tells apart code pages whose bytes look alike, by whether the decoded words could be real ones.

/** The letters beyond ASCII of each language. */
const WESTERN = ['àâæçéèêëîïôœùûüÿ', 'äöüßé', 'áéíñóúü', 'áâãàçéêíóôõúü', 'àçèéìíïòóùúü'].concat([
  'åæøéóü',
  'åäöéšž',
  'áæðéíóöúýþø',
  'éèëïöüĳ',
]);
const CENTRAL = ['áčďéěíňóřšťúůýžäöü', 'ąćęłńóśźż', 'áäčďéíĺľňóôŕšťúýž', 'áéíóöőúüű', 'čćđšž'];

/** The first of equally good matches wins. */
const OTHER_LATIN: [string, string[]][] = [
  ['windows-1250', [...CENTRAL, 'ăâîşţ']],
  ['windows-1254', ['âçğıİîöşûü']],
  ['iso-8859-2', CENTRAL],
  ['windows-1257', ['ąčęėįšųūž', 'āčēģīķļņšūž', 'äöõüšž']],
];

/** Letters in places where Western languages do not put them, and signs within a word. */
const NOT_WESTERN = new RegExp(
  [
    'è[aeiouáéíý]|[ìù]\\p{L}|[aeiouáéíý]ø|ø[aiuáíý]|øe[^rnst]|[aeio]æ|ñ(?![aeiouáéíóú])',
    'õ(?!e)|ã(?![oeis]|$)|û(?![trlnm]|ch|$)|ê(?![tmnvlsp]|ch|$)|œ(?![uil])|\\p{L}þ|^ð|^[^ðþáíóú]*ý[^ðþ]*$',
    '\\p{L}[£¥¯³¹¼¾¿±¶©®ºª]\\p{L}|^[£¥¯¹¾]\\p{L}{2}|\\p{L}{3}[³¹¾¿]$|\\p{L}ÿ$|\\ufffd',
  ].join('|'),
  'u',
);

/** The most frequent of the 2,350 syllables of the Korean code page, names and places included. */
const COMMON_HANGUL = new Set(
  '가각간갈감갑값강같개객거건걸검것게격견결겸경계고곡곤골곳공과관광괴교구국군굴궁권귀규균그극근글금급기긴길김까께끝나낙난날남납낮내냉너네녀년념녕노논농높뇨누눈뉴느는늘능니님다단달담답당대댁더덕데도독돈돌동되된두둘드득든들등디따때떡또라락란람랑래랜량러런럼레려력련렬령례로록론롯료룡루류륙률르른를름릉리린림립마막만많말맛망매맥머먹메며면명모목몰몽무묵문물뮤므미민밀및바박반받발밤밥방배백버번벌범법베벤변별병보복본볼봄봉부북분불브블비빈빌빛빵사삭산살삼삽상새색생샘서석선설섬섭성세센셀셔션소속손솔송쇄쇼수숙순술숫쉬슈스슬습승시식신실심십싱쌀씨아악안않알암압앙애액야약양어억언얼엄업없었에엔여역연열염엽영예오옥온올옷와완왕외요욕용우욱운울움웅워원월위유육윤율융으은을음읍응의이익인일임입있자작잔잘잠잡장재쟁저적전절점접정제조족존졸종좋좌주죽준줄중즈즉즐증지직진질짐집징짜차착찬참창채책처척천철첨첫청체초촌총최추축춘출춤충취츠측층치친칠침칭카칼캐커컴케코콘콜콩쿠크큰클키킨타탁탄탈탐탑탕태택터테텔토톤통퇴투트특티팀파판팔패퍼페편평폐포폭폰표푸품풍프플피픽필하학한할함합항해핵했행향허헌험혁현혈협형혜호혹혼홀홍화확환활황회획효후훈휘휴흑흥희히힘',
);

function isWrittenIn(word: string, letters: string): boolean {
  return [...word].every(
    (sign) =>
      sign < '\x80' ||
      letters.includes(sign) ||
      letters.includes(sign.toLowerCase()) ||
      /[^\p{L}\p{Cc}\ufffd]|[µºª]/u.test(sign),
  );
}

const isWestern = (word: string): boolean =>
  !NOT_WESTERN.test(word.toLowerCase()) && WESTERN.some((letters) => isWrittenIn(word, letters));

const hasSignWithin = (word: string): boolean => /\p{L}[^\p{L}_’–]\p{L}|^\P{L}\p{L}{2}/u.test(word);

export type Decode = (word: string, encoding: string) => string;

/** Windows-1252, unless one language of another code page explains more of the words. */
export function chooseLatinPage(all: string[], decode: Decode): string {
  const words = [...new Set(all)];
  const western = words.filter((word) => isWestern(decode(word, 'windows-1252')));
  let best = { encoding: 'windows-1252', count: western.length };
  for (const [encoding, languages] of OTHER_LATIN) {
    const decoded = words
      .map((word) => decode(word, encoding))
      .filter((word) => !hasSignWithin(word));
    for (const letters of languages) {
      const count = decoded.filter((word) => isWrittenIn(word, letters)).length;
      if (count > best.count) best = { encoding, count };
    }
  }
  return best.encoding;
}

/** Hebrew has the bytes of small Cyrillic letters, but five of its letters only end words. */
export function isHebrew(words: string[]): boolean {
  const fitting = words.filter(
    (word) => /^[\xe0-\xfa]+$/.test(word) && !/[\xea\xed\xef\xf3\xf5]./.test(word),
  );
  // Its most common letter would be a й, which in Russian follows a vowel.
  const hasYod = fitting.some((word) => /[^\xe0\xe5\xe8\xee\xf3]\xe9/.test(word));
  return hasYod && fitting.length > 0.9 * words.length && new Set(fitting.join('')).size >= 8;
}

/** Chinese bytes often decode as Korean too, but then as rare syllables. */
export function hasCommonHangul(words: string[], decode: Decode): boolean {
  const syllables = words.flatMap((word) => decode(word, 'euc-kr').match(/[가-힣]/g) ?? []);
  return syllables.filter((sign) => COMMON_HANGUL.has(sign)).length > 0.74 * syllables.length;
}
