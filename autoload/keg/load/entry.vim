" Description: What each of the commands and events in plugin/keg.vim does.

let s:commands = {
\   'ALECodeAction': 'keg#commands#action#ShowWithServers',
\   'ALEHover': 'keg#ale#Hover',
\   'FormatExpr': 'keg#commands#format#Range',
\   'KegAction': 'keg#commands#action#Show',
\   'KegAst': 'keg#commands#ast#Open',
\   'KegBuild': 'keg#commands#daemon#Build',
\   'KegFix': 'keg#project#fix#Fix',
\   'KegInfo': 'keg#commands#info#Show',
\   'KegLint': 'keg#project#lint#Lint',
\   'KegNewRule': 'keg#commands#rule#New',
\   'KegProfile': 'keg#commands#profile#Show',
\   'KegQuery': 'keg#project#query#Search',
\   'KegRestart': 'keg#commands#daemon#Restart',
\}
let s:without_ale = has('nvim-0.11')
\   ? 'ALE is not loaded, nor is the LSP on. See :help keg-neovim.'
\   : 'ALE is not loaded. keg is a plugin for it: see :help keg-install.'
let s:ale_timer = -1

function! keg#load#entry#IsCommand(name) abort
    return has_key(s:commands, a:name)
endfunction

function! s:OnFileType() abort
    if exists('g:loaded_ale')
        call keg#lint#Attach(bufnr(''))
    elseif keg#load#scope#IsScript(bufnr('')) && s:ale_timer < 0
        " A plugin manager may load ALE on this very event.
        let s:ale_timer = keg#load#update#Timer(0, {-> exists('g:loaded_ale') || keg#UsesNeovimClient() || keg#ui#message#Warn(s:without_ale)})
    endif

    call s:OnLspRoot()
endfunction

function! s:OnLspRoot() abort
    if keg#UsesNeovimClient() && !empty(bufname('')) && keg#buffer#IsFile(bufnr(''))
        call luaeval('require("keg.client").check_anew(_A)', bufnr(''))
    endif
endfunction

function! s:OnBufWinEnter() abort
    if !empty(&filetype) && keg#load#scope#MayUseFixer()
        call keg#ale#fixers#Warm(bufnr(''))
    elseif empty(&filetype)
        " The buffer may have been read again, and gets no FileType event to say so.
        call s:OnLspRoot()
    endif

    call keg#buffer#coverage#Check(bufnr(''))
endfunction

function! s:OnTextChanged() abort
    call keg#buffer#undo#Follow()
    call keg#buffer#coverage#Check(bufnr(''))
endfunction

function! s:OnFocusGained() abort
    call keg#buffer#coverage#CheckVisible()
    call s:OnCursorHold()
endfunction

function! s:OnCursorHold() abort
    call keg#lint#RefreshIfUnwatched()
    call keg#lint#problems#FollowCursor()
    call keg#client#Wake(bufnr(''))
endfunction

function! s:OnBufWritePre(name) abort
    " Vim sends no TextChanged while more keys are waiting.
    call keg#buffer#undo#Follow()

    if keg#load#scope#MayUseFixer() || keg#client#IsInUse(bufnr(''))
        call keg#save#Before(keg#buffer#FullPath(a:name))
    endif
endfunction

function! s:OnBufWritePost(name) abort
    " Nothing watches for a project's first config.
    if keg#load#scope#IsProjectFile(a:name)
        call keg#async#timer#After(0, function('keg#buffer#coverage#CheckVisible'))
    else
        call keg#buffer#coverage#Check(bufnr(''))
    endif
endfunction

" ALE has chosen its linters by now, so one that is new needs another lint.
function! s:OnALEWantResults() abort
    let l:buffer = g:ale_want_results_buffer
    call keg#ale#syntax#Recheck(l:buffer)

    if !getbufvar(l:buffer, 'keg_is_linting') && keg#lint#Attach(l:buffer)
        call keg#async#timer#After(0, {-> bufloaded(l:buffer) && keg#lint#Again(l:buffer)})
    endif
endfunction

function! s:OnSourcePost() abort
    call keg#ale#fixers#Register()
endfunction

function! s:CatchUpBuffer() abort
    let l:buffer = bufnr('')

    if exists('g:loaded_ale')
        " These options may turn ALE off here, so they come before anything runs.
        call keg#ale#ApplyPatternOptions(l:buffer)
        call keg#lint#Attach(l:buffer)
    endif

    call s:OnBufWinEnter()

    if exists('g:loaded_ale') && (g:ale_lint_on_enter || keg#ale#HasResults(l:buffer))
    \&& !exists('b:keg_lint_id') && keg#lint#Applies(l:buffer)
        call ale#Queue(0, 'lint_file', l:buffer)
    endif
endfunction

" keg has missed the events of the visible buffers if it was loaded on demand, or updated.
function! s:OnCatchUp() abort
    if exists('*ale#fix#registry#Add')
        call keg#ale#fixers#Register()
    endif

    " A timer waits for ALE, which may be next to load.
    call keg#async#timer#After(0, {-> map(filter(keg#buffer#InAnyWindow(), 'keg#buffer#IsFile(v:val)'),
    \   {_, buffer -> keg#buffer#Call(buffer, function('s:CatchUpBuffer'))})})
endfunction

function! s:WhyUnavailable(command) abort
    if !exists('g:loaded_ale') && !keg#client#IsInUse(bufnr(''))
        return s:without_ale
    elseif a:command =~# '^\%(FormatExpr\|KegAst\|KegProfile\)$' && !keg#buffer#IsFile(bufnr(''))
        return 'This buffer is not a file.'
    endif

    return a:command =~# '^Keg\%(Build\|NewRule\|Restart\)$' ? keg#daemon#job#WhyUnusable(bufnr('')) : ''
endfunction

" Other names serve only to have the scripts loaded, or replaced.
function! keg#load#entry#Handle(name, arguments) abort
    if has_key(s:commands, a:name)
        let l:reason = s:WhyUnavailable(a:name)

        return empty(l:reason) ? call(s:commands[a:name], a:arguments) : keg#ui#message#Warn(l:reason)
    elseif exists('*s:On' . a:name)
        call call('s:On' . a:name, a:arguments)
    endif
endfunction
