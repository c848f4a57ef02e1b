" Description: ALE waits after a change in Normal mode, and sends nothing in Insert
"   mode. The daemon gets the text meanwhile, so that it has the answers ready.

let s:pause_in_insert_mode = 120
" This is ALE's default delay. Under a longer one, keg starts this long before ALE.
let s:head_start = 200
" Sending a larger text would delay the next key.
let s:max_bytes = 256 * 1024
let s:timer = -1
let s:id = 0

" Only a slow lint has first problems that come ahead of the rest. ALE need not wait
" any longer then, and its own lint brings the rest.
function! s:OnPartial(buffer, tick, progress) abort
    if getbufvar(a:buffer, 'changedtick') == a:tick && keg#ale#HasResults(a:buffer) && mode() is# 'n'
        call keg#lint#Again(a:buffer)
        call keg#lint#ShowPartial(a:buffer, a:progress)
    endif
endfunction

function! s:Send(buffer, is_typing, timer) abort
    if a:buffer != bufnr('') || (mode() =~# '^[iR]') != a:is_typing || line2byte(line('$')) > s:max_bytes
    \|| !keg#buffer#IsFile(a:buffer) || keg#ale#IsOff(a:buffer)
        return
    endif

    let l:lints = get(b:, 'keg_lint_id') && get(b:, 'keg_is_linting', 1)
    \   && keg#ale#HasResults(a:buffer) && keg#buffer#coverage#IsLikely(a:buffer, 'lint')
    " In Normal mode ALE's own lint follows soon, and leads to the fix.
    let l:fixes = a:is_typing && keg#Var(a:buffer, 'fix_on_save') && keg#buffer#coverage#IsLikely(a:buffer, 'fix')

    if l:lints || l:fixes
        let s:id = keg#daemon#request#Prefetch(a:buffer, keg#buffer#Message(a:buffer, 'vim-ahead', {
        \   'lints': l:lints ? v:true : v:false,
        \   'tools': l:fixes ? keg#ale#fixers#Tools(keg#ale#fixers#OnSave(a:buffer)) : [],
        \   'isTyping': a:is_typing ? v:true : v:false,
        \   'cursor': line('.'),
        \}), function('s:OnPartial', [a:buffer, b:changedtick]))
    endif
endfunction

function! s:OnChanged(is_typing) abort
    call timer_stop(s:timer)

    if s:id
        call keg#daemon#request#SendCancel(s:id)
        let s:id = 0
    endif

    let l:will_lint = string(get(g:, 'ale_lint_on_text_changed')) =~? 'normal\|always\|^''\?1\|true'

    if keg#Var(bufnr(''), 'keg_work_ahead') && (a:is_typing || l:will_lint)
        let l:delay = a:is_typing ? s:pause_in_insert_mode : max([keg#Var(bufnr(''), 'lint_delay') - s:head_start, 0])
        let s:timer = keg#load#update#Timer(l:delay, function('s:Send', [bufnr(''), a:is_typing]))
    endif
endfunction

function! keg#lint#prefetch#Watch(buffer) abort
    " Defining them again would cost each lint most of a millisecond.
    if exists('#keg_prefetch#BufUnload#<buffer=' . a:buffer . '>')
        return
    endif

    augroup keg_prefetch
        execute 'autocmd! * <buffer=' . a:buffer . '>'
        execute 'autocmd TextChangedI,TextChangedP <buffer=' . a:buffer . '> call s:OnChanged(1)'
        execute 'autocmd TextChanged <buffer=' . a:buffer . '> call s:OnChanged(0)'
        execute 'autocmd InsertEnter <buffer=' . a:buffer . '> let b:keg_follows_typing = v:true'
        execute 'autocmd BufUnload <buffer=' . a:buffer . '> call keg#daemon#request#SendClosed(' . a:buffer . ')'
    augroup END
endfunction
