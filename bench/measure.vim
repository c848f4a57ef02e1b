" Description: Times ALE from inside Vim, and reports without being asked.

let g:ale_lint_on_text_changed = 'never'
let g:ale_lint_on_insert_leave = 0
let s:channel = ch_open('unix:' . $BENCH_SOCKET, {'mode': 'nl'})
let s:Then = v:null

function! s:Elapsed() abort
    return reltimefloat(reltime(s:start)) * 1000
endfunction

function! s:Report(milliseconds, answer, ...) abort
    call ch_sendraw(s:channel, json_encode({'milliseconds': a:milliseconds, 'answer': a:answer, 'first': get(a:000, 0, 0)}) . "\n")
endfunction

function! s:Problems() abort
    return sort(map(copy(ale#engine#GetLoclist(bufnr(''))), 'v:val.lnum . " " . get(v:val, "code")'))
endfunction

function! s:ReportProblems() abort
    let l:elapsed = s:Elapsed()
    call s:Report(l:elapsed, s:Problems())
endfunction

function! s:AfterLint() abort
    let [l:Then, s:Then] = [s:Then, v:null]

    if l:Then isnot v:null
        call l:Then()
    endif
endfunction

function! s:ReportFile(...) abort
    let l:elapsed = s:Elapsed()
    call s:Report(l:elapsed, join(readfile(expand('%'), 'b'), "\n"))
endfunction

" The fixed text is on disk once both have happened, in whichever order.
function! s:Saw(event) abort
    if exists('s:awaited') && index(s:awaited, a:event) >= 0
        call remove(s:awaited, index(s:awaited, a:event))

        " keg writes a late fix after this event.
        if empty(s:awaited) && &modified
            call timer_start(0, function('s:ReportFile'))
        elseif empty(s:awaited)
            call s:ReportFile()
        endif
    endif
endfunction

augroup bench
    autocmd!
    autocmd User ALELintPost call s:AfterLint()
    autocmd User ALEFixPost call s:Saw('fixed')
    autocmd BufWritePost * call s:Saw('written')
augroup END

function! s:Edit(line) abort
    let s:length = get(s:, 'length', line('$'))
    silent call deletebufline('%', s:length + 1, '$')
    call append('$', a:line)
endfunction

function! s:Write() abort
    let s:awaited = ['fixed', 'written']
    let s:start = reltime()
    write
endfunction

function! BenchOpen(file) abort
    call s:WatchFrom(1)
    execute 'edit' a:file
endfunction

function! BenchLint(line) abort
    call s:Edit(a:line)
    let s:Then = function('s:ReportProblems')
    let s:start = reltime()
    ALELint
endfunction

" Reports once the problems on the last line show, which may be before all have come.
function! s:Watch(timer) abort
    if !empty(filter(copy(ale#engine#GetLoclist(bufnr(''))), 'v:val.lnum >= s:watched_line'))
        let s:first = s:Elapsed()
        call timer_stop(a:timer)
    endif
endfunction

function! s:ReportFirstAndAll() abort
    let l:all = s:Elapsed()
    call timer_stop(s:watcher)
    let g:ale_lint_on_text_changed = 'never'
    call ale#events#Init()
    call s:Report(l:all, s:Problems(), get(s:, 'first', l:all))
endfunction

function! s:WatchFrom(line) abort
    unlet! s:first
    let [s:watched_line, s:Then] = [a:line, function('s:ReportFirstAndAll')]
    let s:watcher = timer_start(2, function('s:Watch'), {'repeat': -1})
    let s:start = reltime()
endfunction

function! s:Put(timer) abort
    let g:ale_lint_on_text_changed = 'normal'
    call ale#events#Init()
    call s:WatchFrom(line('$') + 1)
    call feedkeys('p', 't')
endfunction

" One key in Normal mode adds a line that has a problem, under ALE's default delay.
function! BenchKey(line) abort
    let s:length = get(s:, 'length', line('$'))
    silent call deletebufline('%', s:length + 1, '$')
    call cursor('$', 1)
    call setreg('"', [a:line])
    let s:Then = {-> timer_start(1500, function('s:Put'))}
    ALELint
endfunction

function! BenchSave(line) abort
    call s:Edit(a:line)
    call s:Write()
endfunction

function! BenchOpenAndSave(file) abort
    let s:awaited = ['fixed', 'written']
    let s:start = reltime()
    execute 'silent edit' a:file
    silent write
endfunction

function! BenchPauseAndSave(line) abort
    call s:Edit(a:line)
    let s:Then = {-> timer_start(500, {_ -> s:Write()})}
    ALELint
endfunction

function! s:LintOnEsc(is_on) abort
    let g:ale_lint_on_insert_leave = a:is_on
    call ale#events#Init()
endfunction

function! s:EscAndSave(timer) abort
    call feedkeys("\<Esc>", 't')
    call timer_start(100, {_ -> [s:Write(), s:LintOnEsc(0)]})
endfunction

function! BenchTypeAndSave(line) abort
    call s:Edit('')
    call s:LintOnEsc(1)
    call feedkeys("G0C" . a:line, 't')
    call timer_start(600, function('s:EscAndSave'))
endfunction

function! s:Type(keys, ...) abort
    if empty(a:keys)
        call feedkeys("\<Esc>", 't')

        return s:Report(0, '')
    endif

    let l:key = remove(a:keys, 0)
    call feedkeys(l:key, 't')
    call timer_start(l:key =~# '[ \r]' ? 300 : 100, function('s:Type', [a:keys]))
endfunction

" A key every 100 ms, and 300 ms after each word.
function! BenchTyping(text) abort
    call s:Edit('')
    call feedkeys('GS', 't')
    call s:Type(split(a:text, '\zs'))
endfunction

function! s:Key(lines, timer) abort
    let l:is_last = len(a:lines) == 1
    call s:Edit(remove(a:lines, 0))
    let s:Then = l:is_last ? function('s:ReportProblems') : v:null
    let s:start = reltime()
    ALELint
endfunction

" A key every 20 ms, each with a lint. The time counts from the last.
function! BenchBurst(lines) abort
    call timer_start(20, function('s:Key', [a:lines]), {'repeat': len(a:lines)})
endfunction
