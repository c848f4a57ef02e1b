" Description: Telling the user of saves and fixes that left a file unfixed.

" This has the record of each such save by its path, until the file is saved again.
let s:missed = {}
" The saves of one command, such as :wall, share one message.
let s:batch = []
let s:reported = {'count': 0, 'time': 0}
let s:has_unreported = 0
let s:max_delay = 2000

" On a narrow line the room goes to the cause.
function! s:Ending(cause, name) abort
    let l:ending = ' (' . a:name . ' not fixed)'

    return stridx(' ' . a:cause, ' ' . a:name . ':') >= 0 ? '' : keg#ui#message#Fits(a:cause . l:ending) ? l:ending : ' (' . a:name . ')'
endfunction

" The message waits for the other saves of the batch.
function! s:MayReport(deadline) abort
    return !keg#save#IsWriting() && (empty(keg#save#late#All()) || keg#async#wait#Now() >= a:deadline)
endfunction

function! s:Report() abort
    if !s:has_unreported
        return
    endif

    let l:names = map(copy(s:batch), 'fnamemodify(v:val.path, '':t'')')
    let [l:cause, l:remedy] = [s:batch[0].cause, s:batch[0].remedy]

    if len(l:names) > 1
        let l:listed = join(l:names[:2] + (len(l:names) > 3 ? ['...'] : []), ', ')
        call keg#ui#message#Warn(printf('%d files not fixed (:KegInfo): %s: %s', len(l:names), l:listed, l:cause))
    elseif !empty(l:remedy)
        call keg#ui#message#Warn(l:cause, printf(' (%s; %s)', l:names[0], l:remedy))
    else
        call keg#ui#message#Warn(l:cause, s:Ending(l:cause, l:names[0]))
    endif

    call keg#ui#message#Protect(len(l:names) > 1 ? len(l:names) . ' files not' : l:cause)
    let [s:reported, s:has_unreported] = [{'count': len(s:batch), 'time': keg#async#wait#Now()}, 0]
endfunction

" A message that Vim showed just before it quit counts as unread too.
function! s:LogUnread() abort
    let l:is_read = keg#async#wait#Now() - s:reported.time > s:max_delay
    let l:unread = s:batch[l:is_read ? s:reported.count : 0 :]
    let l:node = keg#daemon#job#LocalNode(bufnr(''))
    let l:program = keg#load#update#Program('keg')

    if !empty(l:unread) && !empty(l:node) && (!empty(l:program) || keg#load#update#MayRunFromDisk())
        let l:command = join(map([l:node, empty(l:program) ? keg#Path('setup/check.js') : l:program, 'vim-missed'], 'shellescape(v:val)'))
        silent! call system(l:command, join(map(copy(l:unread), 'strtrans(v:val.path . '': '' . v:val.cause)'), "\n"))
    endif
endfunction

augroup keg_missed
    autocmd!
    autocmd VimLeave * call s:LogUnread()
augroup END

" This is called as a save or :ALEFix begins, which must not inherit an earlier cause.
function! keg#save#missed#Reset(buffer) abort
    let l:path = keg#buffer#Path(a:buffer)

    if has_key(s:missed, l:path)
        call remove(s:missed, l:path)
        call keg#ui#message#Protect('')
    endif

    if keg#save#Of(a:buffer).state is# 'done' && !empty(keg#save#Of(a:buffer).cause)
        call keg#save#New(a:buffer)
    endif

    if !s:has_unreported && (empty(keg#save#late#All()) || index(map(copy(s:batch), 'v:val.path'), l:path) >= 0)
        let [s:batch, s:reported.count] = [[], 0]
    endif
endfunction

" Of several causes for one save, the first is kept. A remedy may follow the cause.
function! keg#save#missed#Add(buffer, cause, ...) abort
    let l:path = keg#buffer#Path(a:buffer)

    if !has_key(s:missed, l:path)
        call keg#async#timer#LaterWhen(function('s:MayReport', [keg#async#wait#Now() + s:max_delay]), function('s:Report'))
        let l:save = extend(keg#save#Of(a:buffer), {'path': l:path, 'cause': a:cause, 'remedy': get(a:000, 0, '')})
        call add(filter(s:batch, 'v:val.path isnot# l:path'), l:save)
        let [s:missed[l:path], s:has_unreported] = [l:save, 1]
    endif
endfunction

function! keg#save#missed#Describe() abort
    return sort(map(values(s:missed), {_, save -> save.path . ': ' . save.cause . (empty(save.remedy) ? '' : ' (' . save.remedy . ')')}))
endfunction
