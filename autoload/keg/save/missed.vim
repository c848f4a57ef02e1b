" Description: Telling the user of saves and fixes that left a file unfixed.

" The cause for each such file, until it is saved again.
let s:causes = {}
let s:remedies = {}
" The files of one run of writes, such as :wall, which share a line.
let s:run = []
let s:told = {'count': 0, 'time': 0}
let s:is_untold = 0
let s:longest_delay = 2000

" On a narrow line the room goes to the cause.
function! s:Ending(cause, name) abort
    if stridx(a:cause, a:name . ':') == 0
        return ''
    endif

    let l:ending = ' (' . a:name . ' not fixed)'

    return keg#ui#message#Fits(a:cause . l:ending) ? l:ending : ' (' . a:name . ')'
endfunction

" Other files of this run may follow.
function! s:MayTell(deadline) abort
    return !keg#save#IsWriting() && (!keg#save#late#IsPending() || keg#async#wait#Now() >= a:deadline)
endfunction

function! s:Tell() abort
    if !s:is_untold
        return
    endif

    let l:names = map(copy(s:run), 'fnamemodify(v:val[0], '':t'')')
    let l:cause = s:run[0][1]
    let l:remedy = get(s:remedies, s:run[0][0], '')

    if len(l:names) > 1
        let l:listed = join(l:names[:2] + (len(l:names) > 3 ? ['...'] : []), ', ')
        call keg#ui#message#Warn(printf('%d files not fixed (:KegInfo): %s: %s', len(l:names), l:listed, l:cause))
    elseif !empty(l:remedy)
        call keg#ui#message#Warn(l:cause, printf(' (%s; %s)', l:names[0], l:remedy))
    else
        call keg#ui#message#Warn(l:cause, s:Ending(l:cause, l:names[0]))
    endif

    let [s:told, s:is_untold] = [{'count': len(s:run), 'time': keg#async#wait#Now()}, 0]
endfunction

" A line that Vim showed just before it quit was not read either.
function! s:LogUntold() abort
    let l:is_read = keg#async#wait#Now() - s:told.time > s:longest_delay
    let l:untold = s:run[l:is_read ? s:told.count : 0 :]
    let l:node = keg#daemon#job#LocalNode(bufnr(''))
    let l:program = keg#load#update#Program('keg')

    if !empty(l:untold) && !empty(l:node) && (!empty(l:program) || keg#load#update#MayRunFromDisk())
        let l:command = join(map([l:node, empty(l:program) ? keg#Path('setup/check.js') : l:program, 'vim-missed'], 'shellescape(v:val)'))
        silent! call system(l:command, join(map(copy(l:untold), 'strtrans(join(v:val, '': ''))'), "\n"))
    endif
endfunction

augroup keg_missed
    autocmd!
    autocmd VimLeave * call s:LogUntold()
augroup END

" To be called as a save or a fix of a buffer begins.
function! keg#save#missed#Forget(buffer) abort
    let l:path = keg#buffer#Path(a:buffer)

    if has_key(s:causes, l:path)
        call remove(s:causes, l:path)
    endif

    if !s:is_untold && (!keg#save#late#IsPending() || index(map(copy(s:run), 'v:val[0]'), l:path) >= 0)
        let [s:run, s:told.count] = [[], 0]
    endif
endfunction

" Of several causes for one save, the first stands. Takes a remedy too.
function! keg#save#missed#Add(buffer, cause, ...) abort
    let l:path = keg#buffer#Path(a:buffer)

    if !has_key(s:causes, l:path)
        call keg#async#timer#LaterWhen(function('s:MayTell', [keg#async#wait#Now() + s:longest_delay]), function('s:Tell'))
        call add(filter(s:run, 'v:val[0] isnot# l:path'), [l:path, a:cause])
        let [s:causes[l:path], s:remedies[l:path], s:is_untold] = [a:cause, get(a:000, 0, ''), 1]
    endif
endfunction

function! keg#save#missed#Describe() abort
    return map(sort(keys(s:causes)), {_, path -> path . ': ' . s:causes[path] . (empty(s:remedies[path]) ? '' : ' (' . s:remedies[path] . ')')})
endfunction
